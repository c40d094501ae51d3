import { expect, test } from "vitest";
import { root } from "../../scripts/build/files.mjs";
import { internals } from "../support/internals.mjs";
import { readSchema, schemaOf } from "./schema.mjs";

test("the checked-in schema is that of the code; `npm run schema` writes it", () => {
  expect(schemaOf(internals, root)).toEqual([...new Set(readSchema(internals.FORMAT_VERSION))].sort());
});

test("there is a release for each earlier version", () => {
  const { FORMAT_VERSION, releases } = internals;
  expect([...releases.map(({ version }) => version), FORMAT_VERSION]).toEqual(
    Array.from({ length: FORMAT_VERSION }, (_, i) => i + 1),
  );
});
