// Forms and cells that no language script has.
var [a, b] = [12, 10];
(() => {
  [a, b] = [b, a];
})();
print(a & b, a ^ b);
{
  function hoisted() {
    return "hoisted";
  }
}
print(hoisted());
const record = { key: 1 };
class Strict extends (delete record.key, Object) {
  read(name) {
    return super[name];
  }
}
print(record.key, typeof new Strict().read("toString"));

const { proxy, revoke } = Proxy.revocable({ value: 1 }, {});
const returning = (async function* () {})().return(ask("return"));
stop();
print(proxy.value, revoke());
returning.then(({ value }) => print(value));
