const ring = [1, 2];
ring.push(ring, [3, ring]);
print(String(ring)); // expect: 1,2,,3,

// A join that failed leaves nothing behind.
const fragile = [{ toString() { throw new Error("no"); } }];
try { fragile.join(); } catch {}
fragile[0] = ["fine"];
print(fragile.join()); // expect: fine

const shared = ["s"];
print([shared, shared].join("+")); // expect: s+s
