// The scripts in version-1 that have their program and a snapshot beside them. See docs/formats.md.

import { existsSync, readFileSync } from "node:fs";
import * as cordon from "cordon";
import { describe, expect, test } from "vitest";
import { commentsIn } from "../support/script-cases.mjs";
import { CorpusHost, filesIn, folderOf } from "./corpus.mjs";

const folder = folderOf(1);
const files = filesIn(folder);
const paths = Object.keys(files).filter((path) => existsSync(new URL(`${path}.snapshot`, folder)));

function outputOf(tier, open) {
  const host = new CorpusHost(cordon, files, { tier });
  expect(host.finish(open(host))).toMatch(/^value/);
  return host.output;
}

describe.each(["interpreter", "compiled"])("version 1 on tier %s", (tier) => {
  test.each(paths)("%s runs from its program and from its snapshot", (path) => {
    const [program, snapshot] = [".cbc", ".snapshot"].map((ending) => readFileSync(new URL(path + ending, folder)));
    const expected = commentsIn(path, files[path], "expect");
    expect(outputOf(tier, (host) => host.start(cordon.Program.fromBytes(program)))).toEqual(expected);
    const rest = outputOf(tier, (host) => host.restore(snapshot));
    expect(rest).toEqual(expected.slice(-Math.max(rest.length, 1)));
  });
});
