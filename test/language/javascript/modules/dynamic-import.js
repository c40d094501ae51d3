const failureOf = (specifier, options) => import(specifier, options).then(() => "loaded", (error) => error);

const pending = import("./support/plain.mjs");
print("first"); // expect: first
print((await pending) === (await import("../modules/support/plain.mjs")));
// expect: plain
// expect: true
print((await eval('import("./support/counter.mjs")')).count); // expect: 0

// A module that has failed gives the same error for ever, and so do those that import it.
const errors = await Promise.all([failureOf("./support/after-failing.mjs"), failureOf("./support/failing.mjs")]);
// expect: failing runs
print(errors[0], errors[0] === errors[1], errors[0] === (await failureOf("./support/failing.mjs"))); // expect: RangeError: failed late true true

print((await failureOf("./support/broken.mjs")).name); // expect: SyntaxError
print((await failureOf("./support/none.mjs")).message.includes("javascript/modules/support/none.mjs")); // expect: true
print((await failureOf(Symbol())).name, (await failureOf("./support/plain.mjs", 1)).name); // expect: TypeError TypeError
print("count" in (await import("./support/ambiguous.mjs"))); // expect: false
