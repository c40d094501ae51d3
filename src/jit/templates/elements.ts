/** Access by a computed key. */

import { defineKeyed, getKeyed, hasKeyed, setKeyed } from "../../machine/caches/access.ts";
import { type Cache, Found } from "../../machine/caches/cache.ts";
import { TypeFeedback } from "../../machine/feedback.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { ELEMENT_BYTES } from "../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { type Body, type Case, defineTemplates, type Operand } from "../body.ts";
import { BOOLEAN, NUMBER, SHORT_STRING, Type } from "../facts.ts";
import { entriesFor, groupCases, readCase, withKey } from "./properties.ts";
import { characterIn, field, hasCharacter, isDenseArray, isNumber, isSmallIndex, learnShapes } from "./tests.ts";

const isElement = ({ found }: Cache): boolean => found === Found.Element || found === Found.TypedElement;

function learnIndexed(body: Body, base: Operand, key: Operand, entries: Cache[]): void {
  learnShapes(
    body,
    base,
    entries.map(({ shape }) => shape),
  );
  body.learn(key, NUMBER);
}

/** Stores at any index of a dense array up to its length. */
function fillCase(base: Operand, key: Operand, value: Operand, ...tests: string[]): Case {
  const fits = `(${key.text}&${MAX_ELEMENTS - 1})===${key.text}&&${key.text}<=(x=${field(base, "elements")}).length`;
  const action = `if(${key.text}===x.length)m.credit-=${ELEMENT_BYTES};x[${key.text}]=${value.text};`;
  return { tests: [...tests, isNumber(key), fits], action };
}

defineTemplates({
  GetKeyed(body) {
    if (body.leftOutAsCold()) return;
    const [base, key] = [body.read(2), body.read(3)];
    const entries = entriesFor(body, base);
    const goesOutside = (body.notes & TypeFeedback.Outside) !== 0;
    const element = `${field(base, "elements")}[${key.text}]`;
    const cases = groupCases(body, base, entries, (entry) => {
      if (!isElement(entry)) return withKey(body, key, entry, readCase(body, base, entry));
      const isThere = `(t=${element})!==void 0`;
      if (!goesOutside) return { tests: [isNumber(key), isThere], value: "t" };
      if (entry.found === Found.TypedElement) return { tests: [isNumber(key)], value: element };
      return { tests: [isNumber(key), `(${isThere}||${isSmallIndex(key)}&&!M.indexedPrototypes)`], value: "t" };
    });
    const readsText = (body.notes & TypeFeedback.Text) !== 0;
    if (readsText) cases.unshift({ tests: hasCharacter(body, base, key), value: characterIn(body, "charAt", key) });
    const isTyped = !goesOutside && !readsText && entries.every(({ found }) => found === Found.TypedElement);
    body.choose({
      cases,
      general: body.slow(getKeyed, base, key),
      result: isTyped ? NUMBER : entries.length === 0 ? SHORT_STRING : { type: Type.Any & ~Type.Unset },
      covers: TypeFeedback.Outside | TypeFeedback.Text,
      learn() {
        if (!readsText && entries.every(isElement)) learnIndexed(body, base, key, entries);
      },
    });
  },
  SetKeyed(body) {
    if (body.leftOutAsCold()) return;
    const [base, key, value] = [body.read(1), body.read(2), body.read(3)];
    const entries = entriesFor(body, base);
    const elements = field(base, "elements");
    const cases = groupCases(body, base, entries, ({ found, shape }) => {
      if (found === Found.TypedElement) {
        return { tests: [isNumber(key), isNumber(value)], action: `${elements}[${key.text}]=${value.text};` };
      }
      if (body.notes & TypeFeedback.Outside && shape.indexing === Indexing.Array)
        return fillCase(base, key, value, "!M.indexedPrototypes");
      return {
        tests: [isNumber(key), `(x=${elements})[${key.text}]!==void 0`],
        action: `x[${key.text}]=${value.text};`,
      };
    });
    const general = body.slow(setKeyed, base, key, value);
    body.choose({ cases, general, covers: TypeFeedback.Outside, learn: () => learnIndexed(body, base, key, entries) });
  },
  DefineKeyed(body) {
    const [base, key, value] = [body.read(1), body.read(2), body.read(3)];
    body.choose({
      cases: [fillCase(base, key, value, isDenseArray(base))],
      general: body.slow(defineKeyed, base, key, value),
    });
  },
  In(body) {
    const [key, base] = [body.read(2), body.read(3)];
    const tests = [isNumber(key), isDenseArray(base), `${field(base, "elements")}[${key.text}]!==void 0`];
    body.choose({
      cases: [{ tests, value: "true" }],
      general: body.slow(hasKeyed, key, base),
      result: BOOLEAN,
      anyResult: BOOLEAN,
    });
  },
});
