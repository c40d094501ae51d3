-- Closures: counters, and functions made of functions.
local size = 600000

local function make_counter(step)
  local count = 0
  return function() count = count + step; return count end
end
local function compose(f, g) return function(...) return f(g(...)) end end
local function partial(f, a) return function(...) return f(a, ...) end end
local function pipe(value, ...)
  for i = 1, select("#", ...) do value = select(i, ...)(value) end
  return value
end
local function add(a, b) return a + b end
local function twice(f) return compose(f, f) end

local total = 0
for i = 0, size - 1 do
  local next = make_counter(i % 7)
  next()
  local change = twice(compose(partial(add, next()), function(n) return n * 3 % 1009 end))
  total = pipe(total, change, function(n) return n + next() end)
end
print(total)
