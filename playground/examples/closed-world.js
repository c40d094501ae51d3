// A script has the standard's globals and what its host gives it.
// Nothing leads to the page.

for (const name of ["window", "document", "fetch", "self"]) {
  console.log(name.padEnd(9), typeof globalThis[name]);
}

// The usual way out of a sandbox ends in the sandbox.
const escaped = console.log.constructor("return globalThis")();
console.log("Still inside:", escaped === globalThis);

// Output is text, whatever it looks like.
console.log("<img src=x onerror=alert(1)>");
