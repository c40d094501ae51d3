// All that an earlier release's bytes can name must still be there. See "Changing a format" in docs/formats.md.

import { describe, expect, test } from "vitest";
import { root } from "../../scripts/build/files.mjs";
import { internals } from "../support/internals.mjs";
import { readSchema, schemaOf } from "./schema.mjs";

const { objectDefinitions, releases } = internals;

describe.each(releases.map((release) => [release.version, release]))("version %i", (version, release) => {
  test("each line of its schema still holds, is a retired operation, or is marked `# migrated`", () => {
    const present = new Set(schemaOf(internals, root));
    const later = releases.slice(version - 1);
    const retired = new Set(later.flatMap((each) => Object.keys(each.operations())));
    const isKept = (line) =>
      present.has(line) || line.endsWith("# migrated") || retired.has(line.match(/^operation (.*)\/\d+$/)?.[1]);
    expect(readSchema(version).filter((line) => !isKept(line))).toEqual([]);
  });

  test("each member of its built-ins is still there", () => {
    const missing = Object.entries(release.members()).flatMap(([owner, labels]) => {
      const members = objectDefinitions.get(owner)?.().members;
      if (members === undefined) return [owner];
      return labels.split(" ").flatMap((label) => (label === "" || label in members ? [] : [`${owner}.${label}`]));
    });
    expect(missing).toEqual([]);
  });
});
