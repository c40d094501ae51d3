import { internals } from "../support/internals.mjs";

const { behaviours, catalogue, closureNatives, guestFunctions, objectDefinitions, opcodes, operations } = internals;

const builtinsIn = (owner) => [
  owner,
  ...Object.keys(objectDefinitions.get(owner)().members).map((key) => `${owner}.${key}`),
];

const opcodeRow = ([name, { code, operands, list }]) => `${code} ${name}(${operands}${list ? `,...${list}` : ""})`;

/** All that stored bytes can refer to by name or number, one to a line. */
export const storedNames = Object.entries({
  opcode: Object.entries(opcodes).map(opcodeRow),
  object: [...behaviours.keys()],
  state: internals.realmStates.names(),
  closure: closureNatives.names(),
  callable: [...operations.names(), ...Object.keys(guestFunctions)],
  message: catalogue.names(),
  "built-in": objectDefinitions.names().flatMap(builtinsIn),
}).flatMap(([kind, names]) => names.map((name) => `${kind} ${name}`).sort());
