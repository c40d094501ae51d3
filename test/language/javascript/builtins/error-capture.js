// What libraries do with stacks. The expected values are V8's.
const head = ({ stack }) => stack.split("\n")[0];
const callers = ({ stack }, count) => stack.split("\n").slice(1, 1 + count).map((line) => line.split(/ +/)[2]);

function Legacy(message) {
  this.message = message;
  Error.captureStackTrace(this, Legacy);
}
Legacy.prototype = Object.create(Error.prototype, { name: { value: "Legacy" } });
function inner() { return new Legacy("old"); }
function outer() { return inner(); }
print(head(outer()), callers(outer(), 2), Object.keys(outer())); // expect: Legacy: old inner,outer message

class Modern extends Error {
  constructor(message) {
    super(message);
    this.name = "Modern";
    Error.captureStackTrace(this, this.constructor);
  }
}
function make() { return new Modern("new"); }
print(head(make()), callers(make(), 1), `${make()}`); // expect: Modern: new make Modern: new

const bare = {};
Error.captureStackTrace(bare);
bare.stack += "\nmore";
print(head(bare), bare.stack.endsWith("\nmore"), JSON.stringify(bare), delete bare.stack);
// expect: Error true {} true

const error = new TypeError("two\nlines");
print(error.stack.startsWith(`${error}\n    at `), head(new Error()), JSON.stringify(error), "stack" in error);
// expect: true Error {} true
error.stack = `${error.stack}\nCaused by: more`;
print(error.stack.endsWith("more")); // expect: true

// The text is made when it is read.
const amended = new Error("first");
amended.message = `second: ${amended.message}`;
amended.name = "Amended";
print(head(amended)); // expect: Amended: second: first

const limit = Error.stackTraceLimit;
const deep = (n) => (n === 0 ? new Error("deep") : deep(n - 1));
print(limit, deep(30).stack.split("\n").length); // expect: 10 11
Error.stackTraceLimit = Infinity;
print(deep(30).stack.split("\n").length > 31); // expect: true
Error.stackTraceLimit = limit;

print(head(new AggregateError([1], "all")), callers((function thrower() { try { null.x; } catch (e) { return e; } })(), 1));
// expect: AggregateError: all thrower
