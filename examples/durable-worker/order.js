// The workflow. It runs in the sandbox, where `input`, `approve` and `charge` are all that it has been given.

console.log("pricing");
let cents = 0;
for (let item = 0; item < input.items; item++) cents += item % 7;

if (!(await approve(`Charge ${cents} cents?`))) throw new Error("The order was refused");

console.log("cooling off");
await new Promise((wake) => setTimeout(wake, input.coolingOff));

const receipt = await charge(cents);
`${receipt} for ${cents} cents`;
