-- Records in a pipeline: make orders, filter and change them, and add them up by customer.
local size = 60

local state = 1
local function random(n)
  state = (state * 75 + 74) % 65537
  return state % n
end
local regions = { "north", "south", "east", "west" }
local function make_order(id)
  return { id = id, customer = "customer-" .. random(300), region = regions[random(4) + 1], count = random(9) + 1, price = random(500) }
end
local function with_total(order)
  order.total = order.count * order.price
  return order
end
local function add_to(totals, order)
  local before = totals[order.customer] or { orders = 0, spent = 0 }
  totals[order.customer] = { orders = before.orders + 1, spent = before.spent + order.total }
end

local check = 0
for _ = 1, size do
  local orders, chosen, totals = {}, {}, {}
  for id = 1, 3000 do orders[id] = make_order(id - 1) end
  for _, order in ipairs(orders) do
    if order.region ~= "west" then chosen[#chosen + 1] = with_total(order) end
  end
  for _, order in ipairs(chosen) do add_to(totals, order) end
  for _, total in pairs(totals) do check = (check + total.orders * total.spent) % 1000003 end
end
print(check)
