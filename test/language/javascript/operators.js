print(1 + "2", "3" * "4", [] + {}, null + 1, undefined + 1, true + true); // expect: 12 12 [object Object] 1 NaN 2
print(1 / (0 * -1), 1 / (-4 % 2), -7 % 3, 5.5 % 2, 2 ** -1, (-8) ** (1 / 3), 1 ** Infinity); // expect: -Infinity -Infinity -1 1.5 0.5 NaN NaN
print(2 ** 31 | 0, -1 >>> 0, 1 << 33, -9 >> 1, ~~-1.9, 1e21 | 0); // expect: -2147483648 4294967295 2 -5 -1 -559939584
print(null == 0, null >= 0, "" == 0, [1] == 1, NaN != NaN, undefined == null, 1n == "1"); // expect: false true true true true true true
print("10" < "9", "10" < 9, 1n < 1.5, undefined < 1, undefined >= 1); // expect: true false true false false
print(String(7n / -2n), String(-7n % 2n), String(1n << 70n), typeof -0n); // expect: -3 -1 1180591620717411303424 bigint
print(0 || "a", 0 ?? "b", 1 && null, typeof missing, typeof null, void 1); // expect: a 0 null undefined object undefined

// A string is equal to its text, however long it is and however it was made.
const long = "ab".repeat(500);
print(long === "a" + "ba".repeat(499) + "b", long + "a" > long, { [long]: 1 }["ab".repeat(500)]); // expect: true true 1

const hints = [];
const probe = { [Symbol.toPrimitive]: (hint) => hints.push(hint) };
[probe + 1, probe * 1, `${probe}`, probe == 1, probe < 1, {}[probe]];
print(hints.join()); // expect: default,number,string,default,number,string

let text = "5", big = 5n;
print(typeof text++, text, String(big--), String(big)); // expect: number 6 5 4

// A logical assignment that changes nothing does not write.
const frozen = Object.freeze({ set: 1, unset: null });
(function () {
  "use strict";
  print((frozen.set ||= 2), (frozen.set ??= 2), (frozen.unset &&= 2)); // expect: 1 1 null
})();

1n + 1; // error: TypeError: Cannot mix BigInt and other types
