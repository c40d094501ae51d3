// The schema is all that stored bytes depend on, as sorted lines, so that a change shows in a diff and merges well.
// Guest-language functions and the members of built-ins are not in it: each release's are kept whole, in src/formats.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";

/** Besides these, an enumeration is part of the format if its doc comment says that it is stored. */
const STORED_ENUMS =
  /^(Form|Register|TypeTest|SourceFlag|TextForm|SymbolKind|Resumption|MethodKind|Stepping|Wordness|Sought|Use|Cut)$/;
const ENUM = /(\/\*\*[^\n]*\*\/\n)?^(?:export )?const (enum (\w+) \{.*?^\})/gms;

function enumLines(checkout) {
  const folder = join(checkout, "src");
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /^(?!generated|formats).*\.ts$/.test(path));
  return paths.flatMap((path) =>
    [...readFileSync(join(folder, path), "utf8").matchAll(ENUM)].flatMap(([, comment = "", text, name]) => {
      const isPatternFlags = name === "Flag" && path.endsWith("flags.ts");
      if (!(/\bstored?\b/i.test(comment) || STORED_ENUMS.test(name) || isPatternFlags)) return [];
      const members = new Function(`${transformSync(text, { loader: "ts" }).code}; return ${name}`)();
      const names = Object.keys(members).filter((key) => Number.isNaN(Number(key)));
      return names.map((key) => `enum ${name}.${key} = ${members[key]}`);
    }),
  );
}

export const cellLines = ({ cellKinds }) =>
  [...cellKinds.values()].flatMap(({ name: kind, fields }) => [
    `cell ${kind}`,
    ...fields.map(({ name, type }) => `cell ${kind}.${name}: ${type.describe()}`),
  ]);

/** `internals` are those of the checkout, from its test/support/internals.mjs. */
export function nameLines(internals, checkout) {
  const { behaviours, catalogue, closureNatives, opcodes, operations, realmStates } = internals;
  const operandCount = ({ body, makeCache }) => Math.max(body.length - (makeCache === undefined ? 1 : 2), 0);
  return [
    ...Object.entries(opcodes).map(
      ([name, { code, operands, list }]) => `opcode ${name} = ${code}(${operands}${list ? `,...${list}` : ""})`,
    ),
    ...operations
      .names()
      .filter((name) => !/^v\d+\//.test(name))
      .map((name) => `operation ${name}/${operandCount(operations.get(name))}`),
    ...[...behaviours.keys()].map((name) => `object ${name}`),
    ...realmStates.names().map((name) => `state ${name}`),
    ...closureNatives.names().map((name) => `closure ${name}`),
    ...catalogue.names().map((name) => `message ${name}`),
    ...enumLines(checkout),
  ];
}

export const schemaOf = (internals, checkout) =>
  [...new Set([...cellLines(internals), ...nameLines(internals, checkout)])].sort();

export const schemaFile = (version) => new URL(`version-${version}/schema.txt`, import.meta.url);

export const readSchema = (version) => readFileSync(schemaFile(version), "utf8").trim().split("\n");
