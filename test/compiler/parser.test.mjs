// Acorn is the oracle: our parser must refuse what it refuses, and give the rest the same tree.

import fc from "fast-check";
import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { libraryText } from "../support/libraries.mjs";
import { acornOutcome, ourOutcome } from "./trees.mjs";

const settings = (runs) => ({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) });

function expectAgreement(text, mode) {
  const ours = ourOutcome(internals, text, mode);
  const acorns = acornOutcome(text, mode);
  // Sloppy code may assign to a call, which acorn does not know.
  const mayAssignToCall = acorns === "refused" && /"(left|argument)":\{"(arguments|callee)":/.test(ours);
  if (ours !== acorns && !mayAssignToCall) expect(ours, `${mode}: ${text.slice(0, 500)}`).toBe(acorns);
  return ours !== "refused";
}

for (const name of ["js-yaml", "marked"]) {
  test(`${name} has the tree that acorn gives it`, () =>
    expect(expectAgreement(libraryText(name), "script")).toBe(true));
}

const oneOf = (texts) => fc.constantFrom(...texts.split(/ {2,}|\n(?! {2})|\n {2}/).filter(Boolean));
const CONTEXTS = [
  ["script", "", ""],
  ["script", '"use strict"; ', ""],
  ["module", "", ""],
  ["script", "async function* g() { ", " }"],
  ["script", "l: for (;;) { ", " }"],
  ["script", "class C extends D { #p; constructor() { ", " } }"],
  ["script", "class C { static { ", " } }"],
];

/** Runs the texts in each context, and gives the share that was accepted. */
function agreeOn(texts, runs) {
  let accepted = 0;
  const property = fc.property(texts, fc.constantFrom(...CONTEXTS), (text, [mode, before, after]) => {
    if (expectAgreement(before + text + after, mode)) accepted++;
  });
  fc.assert(property, settings(runs));
  return accepted / settings(runs).numRuns;
}

test("random runs of tokens are read or refused as by acorn", () => {
  const operand =
    oneOf(String.raw`a  b  async  await  yield  let  of  eval  static  this  super.a  new.target  0  17  1.5  .5
0x1f  017  09.5  1_0  1234567890  2n  1e3  'c'  '\07'  '\u{61}\x62'  [a]  [a, ...b]  [...a,]  {a}  {a=1}  {a: [b]}  {...a}  (a)
(a,b)  ([a])  ()  (...a)  f(a,).b  a.#p  /a/g  é  \u0061  n\u0065w  {__proto__: a, __proto__: b}  {get a() {}}  {async *a() {}}`);
  const joint = fc.oneof(
    oneOf(`.  ?.  ,  =  +=  **=  ??=  =>  ?  :  +  -  **  *  /  <  <<  >>>  &&  ||  ??  !  ++  --  ...  (  )  [  ]  ;`),
    fc.constantFrom(" in ", " new ", " typeof ", " delete ", " yield ", " await ", " async ", "\n", "`x`", "/**/", " "),
  );
  const part = fc.tuple(operand, joint, fc.oneof(fc.constant(""), fc.constant(" "), fc.constant(" "), joint));
  const texts = fc.tuple(fc.array(part, { maxLength: 3 }), operand).map((parts) => `x = ${parts.flat(2).join("")}`);
  expect(agreeOn(texts, 2000)).toBeGreaterThan(0.1);
});

test("random statements and declarations are read or refused as by acorn", () => {
  const name = oneOf("a  a  a  b  b  static  yield  await  arguments");
  const simple =
    oneOf(`var $;  let $;  const $ = 1;  function $() {}  function* $() {}  async function $() {}  class $ {}
var [$, $] = c;  let {$, c: $} = c;  $;  $ = 1;  break;  continue;  break l;  continue l;  break $;  return;  ;  using $ = c;
import $ from "m";  export { $ };  export var $;  export default $;  export * as $ from "m";  super();  ($, $) => {};`);
  const outer =
    oneOf(`{ @ @ }  { @ @ }  if (c) @  if (c) @ else @  $: { @ }  $: while (c) @  while (c) @  do @ while (c)  for (let $ of c) @
for (var $ in c) @  for ($ of c) @  for (const $ = 1;;) @  for await ($ of c) @  with (c) @  try {} catch ($) { @ }
try {} catch ([a]) { @ } finally {}  switch (c) { case 1: @ default: @ }  function $($, $) { @ @ }  function f($ = 1) { @ }
(function $($) { "use strict"; @ });  async ($) => { @ };  ({ m($, $) { @ } });  (class { $ = $; get #$() { @ } set #$(v) {} });`);
  const fill = (forms, inner) =>
    fc.tuple(forms, fc.array(name, { minLength: 4, maxLength: 4 }), inner, inner).map(([form, chosen, ...parts]) => {
      const names = [...chosen];
      return form.replace(/[$@]/g, (hole) => (hole === "$" ? names : parts).pop());
    });
  const leaf = fill(simple, fc.constant(""));
  const statement = fc.oneof(leaf, fill(outer, leaf), fill(outer, fill(outer, leaf)));
  const texts = fc.array(statement, { minLength: 1, maxLength: 2 }).map((parts) => parts.join(" "));
  expect(agreeOn(texts, 2000)).toBeGreaterThan(0.1);
});
