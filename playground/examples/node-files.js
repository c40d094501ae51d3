// With node() ticked, a script has Node's globals and modules.
// The files and the process are the sandbox's own.

import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";

await writeFile("/tmp/song.txt", "la ".repeat(1000));
const song = await readFile("/tmp/song.txt");

console.log(
  `${song.length} bytes, ${gzipSync(song).length} zipped`,
);
console.log(createHash("sha1").update(song).digest("hex"));
process.stdout.write(`${Buffer.from("done").toString("base64")}\n`);
