-- Lists of lists, a queue and a set: fill a table of distances, and search a maze.
local size = 300

local function edit_distance(a, b)
  local t = {}
  for i = 0, #a do
    t[i] = {}
    for j = 0, #b do
      if i == 0 or j == 0 then t[i][j] = i + j else
        local cost = a:byte(i) == b:byte(j) and 0 or 1
        t[i][j] = math.min(t[i - 1][j] + 1, t[i][j - 1] + 1, t[i - 1][j - 1] + cost)
      end
    end
  end
  return t[#a][#b]
end
local function is_open(x, y)
  return 0 <= x and x <= size and 0 <= y and y <= size and (x * x * 7 + y * 13 + x * y) % 11 ~= 0
end
local function reachable(start)
  local seen, queue, head = { [start[1] .. "," .. start[2]] = true }, { start }, 1
  while head <= #queue do
    local x, y = queue[head][1], queue[head][2]
    head = head + 1
    for _, next in ipairs({ { x + 1, y }, { x - 1, y }, { x, y + 1 }, { x, y - 1 } }) do
      local key = is_open(next[1], next[2]) and next[1] .. "," .. next[2]
      if key and not seen[key] then
        seen[key] = true
        queue[#queue + 1] = next
      end
    end
  end
  return #queue
end

local function word(step)
  local letters = {}
  for i = 0, 4 * size - 1 do
    local at = i * i // step % 4 + 1
    letters[i + 1] = ("acgt"):sub(at, at)
  end
  return table.concat(letters)
end
print(edit_distance(word(7), word(11)) .. " " .. reachable({ 1, 0 }))
