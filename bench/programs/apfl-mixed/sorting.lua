-- Sorting: by the built-in, and by a quicksort that makes new lists.
local size = 10

local state = 1
local function random(n)
  state = (state * 75 + 74) % 65537
  return state % n
end
local function quicksort(list)
  if #list == 0 then return list end
  local pivot, less, more = list[1], {}, {}
  for i = 2, #list do
    local n = list[i]
    if n < pivot then less[#less + 1] = n else more[#more + 1] = n end
  end
  less, more = quicksort(less), quicksort(more)
  less[#less + 1] = pivot
  return table.move(more, 1, #more, #less + 1, less)
end

local check = 0
for _ = 1, size do
  local numbers, names = {}, {}
  for i = 1, 20000 do numbers[i] = random(50000) end
  for i, n in ipairs(numbers) do names[i] = "name" .. n end
  table.sort(names)
  local falling = table.move(numbers, 1, #numbers, 1, {})
  table.sort(falling, function(a, b) return a > b end)
  check = check + quicksort(numbers)[101] + falling[101] + #names[101]
end
print(check)
