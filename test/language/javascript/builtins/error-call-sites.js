const withHook = (hook, action) => {
  Error.prepareStackTrace = hook;
  try { return action(); } finally { Error.prepareStackTrace = undefined; }
};
const sitesOf = (make) => withHook((_, sites) => sites, () => make().stack);

const holder = { where() { return new Error("here"); } };
const [site] = sitesOf(() => holder.where());
print(site.getFunctionName(), site.getLineNumber(), site.getColumnNumber()); // expect: where 7 35
print(site.getFileName().endsWith("error-call-sites.js"), site.isNative(), site.isAsync()); // expect: true false false
print(/^where \(.*:7:35\)$/.test(site), site.getEnclosingLineNumber()); // expect: true 7

// Not even a sloppy function gives itself or its receiver away.
print(site.getThis(), site.getFunction()); // expect: undefined undefined
try { site.getFileName.call({}); } catch (error) { print(error.name); } // expect: TypeError

// The hook runs once for an error, and what it gave stays.
let calls = 0;
const error = new RangeError("out");
print(withHook((given, sites) => `${++calls} ${given.message} ${sites.length > 0}`, () => [error.stack, error.stack]), error.stack);
// expect: 1 out true,1 out true 1 out true

// Inside the hook, stacks are the usual text.
print(withHook((given) => [given, new Error("inner")].map(({ stack }) => stack.split("\n")[0]), () => new Error("outer").stack));
// expect: Error: outer,Error: inner

try { withHook(() => { throw "no"; }, () => new Error().stack); } catch (thrown) { print(thrown); } // expect: no
print(withHook(() => "again", () => new Error().stack), withHook(7, () => new Error("x").stack).split("\n")[0]); // expect: again Error: x

function caller() {
  const target = {};
  return withHook((_, sites) => sites, () => (Error.captureStackTrace(target, caller), target.stack))[0].getFunctionName();
}
print((function library() { return caller(); })()); // expect: library

async function late() { await null; return sitesOf(() => new Error()); }
(async function waiting() {
  const [, sites] = await Promise.all([0, late()]);
  const [join, frame] = sites.slice(-2);
  print(join.isPromiseAll(), join.getPromiseIndex(), join.getFileName(), `${join}`); // expect: true 1 null async Promise.all (index 1)
  print(frame.getFunctionName(), frame.isAsync()); // expect: waiting true
})();
