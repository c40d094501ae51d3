// What a script has done to the built-ins must hold in a release that has more of them.
const before = [Math, Array.prototype, Object, Symbol, JSON].map((object) => Reflect.ownKeys(object).length);
const { keys, isFrozen, freeze, getOwnPropertyNames } = Object;
for (const name of getOwnPropertyNames(globalThis)) {
  if (!/^(print|stop|globalThis|Math|Array|Object|Symbol|JSON|Reflect)$/.test(name)) delete globalThis[name];
}
freeze(Math);
freeze(globalThis);
stop();
print(isFrozen(Math), isFrozen(globalThis), getOwnPropertyNames(globalThis).sort());
print(typeof Map, typeof Temporal, typeof URL, typeof crypto);
print([Math, Array.prototype, Object, Symbol, JSON].map((object, i) => Reflect.ownKeys(object).length - before[i]));
