const names = (error) => error.stack.split("\n").map((line) => line.replace(/\(?\S*error-stack\.js/, "").replace(/\)$/, "")).join(";");

function inner() { return new RangeError("out"); }
function outer() { return [0].map(inner)[0]; }
print(names(outer())); // expect: RangeError: out;    at inner :3:27;    at outer :4:31;    at :5:13

class Refusal extends Error {
  constructor() { super("no", { cause: 7 }); }
}
function refuse() { return new Refusal(); }
print(refuse().stack.split("\n")[1].includes("at refuse"), refuse().cause); // expect: true 7

const plain = { name: "Plain", message: "thing" };
function hidden() { Error.captureStackTrace(plain, hidden); }
(function shown() { hidden(); })();
print(/^Plain: thing\n {4}at shown /.test(plain.stack), Object.keys(plain).join()); // expect: true name,message

Error.stackTraceLimit = 0;
const quiet = new Error("quiet");
Error.stackTraceLimit = 10;
print(quiet.stack, Object.hasOwn(quiet, "stack")); // expect: Error: quiet false
quiet.stack = "mine";
print(quiet.stack, Error.isError(quiet), Error.isError(plain)); // expect: mine true false
