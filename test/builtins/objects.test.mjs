import { Sandbox } from "cordon";
import { expect, test } from "vitest";

/** Takes objects through every form of storage by random moves. It runs on the host too, which is the reference. */
function wander(seed, moveCount) {
  let state = seed;
  const below = (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
  const pick = (list) => list[below(list.length)];
  const keys = [..."abcdefghijkl", 0, 1, 7, "2", 5000, -1, "toString", Symbol("one")];
  const makers = [
    () => ({}),
    () => ({ a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8, i: 9 }),
    () => Object.create(null),
    () => Object.create(pick(objects)),
    () => [1, 2, 3],
    () => Object.setPrototypeOf({ b: 1, toString: 2 }, pick(objects)),
    () => Object.assign(new (class extends Map {})(), { c: 3 }),
    () => Object.assign({}, pick(objects)),
    () => ({ ...pick(objects), b: "last" }),
    () => ({ c: "first", ...pick(objects) }),
    () => (({ a, d, ...rest }) => rest)(pick(objects)),
    () => Object.fromEntries(Object.entries(pick(objects))),
  ];
  const objects = [{}, {}, {}, {}];
  const moves = [
    () => objects.splice(below(objects.length), 1, pick(makers)()).length,
    (object, key) => Reflect.set(object, key, state),
    (object, key) => Object.assign(object, { [key]: state, [pick(keys)]: 0 })[key],
    (object) => Object.assign(object, pick(objects)).a,
    (object, key) => {
      object[key] = state;
      object.e = 1;
      object[pick(keys)] = undefined;
    },
    (object, key) => delete object[key],
    (object, key) => [key in object, typeof object[key], object.c],
    (object, key) => Reflect.defineProperty(object, key, pick([{ enumerable: false }, { value: 1 }, { get: () => 2 }])),
    (object) => below(8) === 0 && Object.isSealed(pick([Object.freeze, Object.seal, Object.preventExtensions])(object)),
    (object) => [Object.keys(object), Object.values(object), Reflect.ownKeys(object).map(String)],
    (object) => JSON.stringify(object),
    (object) => {
      const visited = [];
      for (const key in object) visited.push(key);
      return visited;
    },
  ];
  return Array.from({ length: moveCount }, () => {
    try {
      return JSON.stringify(pick(moves)(pick(objects), pick(keys)));
    } catch (error) {
      return error.name;
    }
  });
}

test.each(["interpreter", "auto"])("objects agree with the host's after any changes, on tier %s", (tier) => {
  const box = new Sandbox({ tier, limits: { time: Infinity } });
  box.runSync(`"use strict"; var wander = ${wander}; 0`);
  for (let seed = 1; seed <= 4; seed++) expect(box.callSync("wander", seed, 1500)).toEqual(wander(seed, 1500));
});
