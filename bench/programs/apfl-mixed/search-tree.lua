-- Nested patterns: a red-black tree that is never changed in place.
local size = 60000

local function red(t) return t and t[1] == "red" end
local function rebuilt(a, x, b, y, c, z, d) return { "red", { "black", a, x, b }, y, { "black", c, z, d } } end
local function balance(t)
  if t[1] ~= "black" then return t end
  local l, v, r = t[2], t[3], t[4]
  if red(l) and red(l[2]) then return rebuilt(l[2][2], l[2][3], l[2][4], l[3], l[4], v, r) end
  if red(l) and red(l[4]) then return rebuilt(l[2], l[3], l[4][2], l[4][3], l[4][4], v, r) end
  if red(r) and red(r[2]) then return rebuilt(l, v, r[2][2], r[2][3], r[2][4], r[3], r[4]) end
  if red(r) and red(r[4]) then return rebuilt(l, v, r[2], r[3], r[4][2], r[4][3], r[4][4]) end
  return t
end
local function insert(t, key)
  if not t then return { "red", false, key, false } end
  if key < t[3] then return balance({ t[1], insert(t[2], key), t[3], t[4] }) end
  if key > t[3] then return balance({ t[1], t[2], t[3], insert(t[4], key) }) end
  return { t[1], t[2], t[3], t[4] }
end
local function height(t) return t and 1 + math.max(height(t[2]), height(t[4])) or 0 end

local tree = false
for i = 0, size - 1 do
  local t = insert(tree, i * 7919 % 100003)
  tree = { "black", t[2], t[3], t[4] }
end
print(height(tree) .. " " .. tree[3])
