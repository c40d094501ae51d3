-- Building text from pieces, and reading it back by characters.
local size = 150

local function render(round)
  local pieces = {}
  for i = 0, 999 do pieces[i + 1] = "<li id=" .. i .. ">item " .. (i * round) % 97 .. "</li>" end
  return table.concat(pieces)
end
local function strip_tags(text)
  local kept, is_inside = {}, false
  for i = 1, #text do
    local c = text:sub(i, i)
    if c == "<" then is_inside = true
    elseif c == ">" then is_inside = false
    elseif not is_inside then kept[#kept + 1] = c end
  end
  return table.concat(kept)
end

local total = 0
for round = 0, size - 1 do total = total + #strip_tags(render(round)) end
print(total)
