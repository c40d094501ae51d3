import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../", import.meta.url));

/** A fenced block, with its language and its code. */
export const CODE_BLOCK = /^```(.*)\n([\s\S]*?)^```$/gm;

/** The text of each page of the manual, by its path. */
export const pages = new Map(
  ["", "docs/", "examples/durable-worker/"]
    .flatMap((folder) => readdirSync(root + folder).map((name) => folder + name))
    .filter((path) => path.endsWith(".md"))
    .map((path) => [path, readFileSync(root + path, "utf8")]),
);

/** A page without its fenced blocks. */
export const proseOf = (page) => (pages.get(page) ?? "").replace(CODE_BLOCK, "");
