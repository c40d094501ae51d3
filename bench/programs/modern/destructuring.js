// Prices shipments from nested records, with patterns, defaults and optional chains.

const ZONES = { NL: [4, 0.5], DE: [6, 0.75], US: [15, 2.25] };

function makeShipment(id) {
  return {
    id,
    to: { country: ["NL", "DE", "US", "JP"][id % 4], position: [id % 90, id % 180] },
    parcels: [
      { size: [10 + (id % 30), 20, 5 + (id % 7)], weight: 1 + (id % 9) },
      { size: [40, 30 + (id % 11)], fragile: id % 5 === 0 },
    ],
    options: id % 3 === 0 ? { express: true, insurance: { value: id % 500 } } : undefined,
  };
}

function billableWeight({ size: [length, width, height = 1], weight = 2, fragile = false }) {
  return Math.max(weight, Math.ceil((length * width * height) / 5000)) + (fragile ? 1 : 0);
}

function greatestDivisor([a, b]) {
  while (b !== 0) [a, b] = [b, a % b];
  return a;
}

function quote({ to: { country, position }, parcels: [first, second], options }, { discount = 0 } = {}) {
  const [base, perKilo] = ZONES[country] ?? [25, 4];
  const { express = false } = options ?? {};
  const weight = billableWeight(first) + billableWeight(second);
  const price = (base + weight * perKilo) * (express ? 2 : 1) + (options?.insurance?.value ?? 0) / 4 - discount;
  return { price, weight, depot: greatestDivisor(position) };
}

function main() {
  let [revenue, kilos, depots] = [0, 0, 0];
  for (let id = 0; id < 4000; id++) {
    const { price, weight, depot } = quote(makeShipment(id), id % 10 === 0 ? { discount: 1 } : undefined);
    [revenue, kilos, depots] = [revenue + price, kilos + weight, depots + depot];
  }
  return `${revenue} ${kilos} ${depots}`;
}
// expect: 219387.75 28893 101364
