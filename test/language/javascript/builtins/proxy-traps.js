// The loops give a sliced run something to pause in.
const log = [];
const handler = {};
for (const trap of ["get", "set", "has", "deleteProperty", "apply", "construct"]) {
  handler[trap] = (...args) => {
    for (let i = 0; i < 20; i++);
    log.push(trap);
    return Reflect[trap](...args);
  };
}
const proxy = new Proxy(function (n) { if (new.target) this.n = n; return n + 1; }, handler);
proxy.x = 1;
print(proxy.x, "x" in proxy, delete proxy.x, proxy(1), new proxy(5).n); // expect: 1 true true 2 5
print(log.join()); // expect: set,get,has,deleteProperty,apply,construct,get

const withSetter = { set value(_) { for (let i = 0; i < 20; i++); return false; } };
print(Reflect.set(new Proxy(withSetter, {}), "value", 1)); // expect: true

const refusing = new Proxy({}, { set: () => false });
refusing.quietly = 1;
try {
  (() => { "use strict"; refusing.loudly = 1; })();
} catch ({ message }) {
  print(message); // expect: 'set' on proxy: trap returned falsish for property 'loudly'
}

const { proxy: revoked, revoke } = Proxy.revocable([], {});
revoke();
revoked.length; // error: Cannot perform 'get' on a proxy that has been revoked
