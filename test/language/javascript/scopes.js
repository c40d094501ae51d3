const outcome = (run) => {
  try {
    return run();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
};

print(outcome(() => { early; let early; })); // expect: ReferenceError: Cannot access 'early' before initialization
print(outcome(() => { const seen = read(); let late = 1; function read() { return late; } })); // expect: ReferenceError: Cannot access 'late' before initialization
print(outcome(() => { switch (1) { case 0: let skipped = 1; case 1: return skipped; } })); // expect: ReferenceError: Cannot access 'skipped' before initialization
print(outcome(() => { for (const item of item); })); // expect: ReferenceError: Cannot access 'item' before initialization
print(outcome(() => ((a = b, b = 1) => a)())); // expect: ReferenceError: Cannot access 'b' before initialization
print(outcome(() => { const fixed = 1; fixed = 2; })); // expect: TypeError: Assignment to constant variable 'fixed'
print(outcome(() => missing)); // expect: ReferenceError: missing is not defined
print(outcome(() => typeof missing)); // expect: undefined

// Each round has variables of its own, and starts without their values.
const rounds = [];
for (let i = 0; i < 3; i++) rounds.push(() => i);
for (const letter of "ab") rounds.push(() => letter);
for (const key in { c: 1, d: 2 }) rounds.push(() => key);
print(rounds.map((read) => read()).join()); // expect: 0,1,2,a,b,c,d
print(outcome(() => { for (let i = 0; i < 2; i++) { if (i === 1) return again; let again = i; } })); // expect: ReferenceError: Cannot access 'again' before initialization
print(outcome(() => { const seen = []; for (let i = 0; i < 2; i++) { let fresh; seen.push(fresh); fresh = i; } return seen.length + seen.join(); })); // expect: 2,

// Parameters with expressions have a scope apart from the body's variables.
function apart(a, read = () => a) {
  var a;
  const before = a;
  a = "body";
  return [before, a, read()].join();
}
print(apart("parameter")); // expect: parameter,body,parameter

print((function own() { own = 1; return typeof own; })()); // expect: function
print((function own() { var own; return typeof own; })()); // expect: undefined

function hoisting() {
  const before = typeof inner;
  { function inner() {} }
  let blocked = 1;
  { function blocked() {} }
  return [before, typeof inner, typeof blocked].join();
}
print(hoisting()); // expect: undefined,function,number
