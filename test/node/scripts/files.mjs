import fs, { createReadStream, createWriteStream, promises as fsp } from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import zlib from "node:zlib";

const home = fs.mkdtempSync(path.join(os.tmpdir(), "report-"));
process.chdir(home);
const show = (error) => console.log(error.code, error.syscall, error.path, error.message);

fs.mkdirSync("data/2024/q1", { recursive: true });
await fsp.writeFile("data/2024/q1/sales.csv", "region,total\nnorth,10\r\nsouth,32\neast,7");
fs.appendFileSync("data/notes.txt", "größe\n");
fs.symlinkSync("2024/q1", "data/latest");
console.log(
  fs.readdirSync("data").sort(),
  fs.statSync("data/notes.txt").size,
  fs.lstatSync("data/latest").isSymbolicLink(),
);
console.log(path.relative(fs.realpathSync(home), fs.realpathSync("data/latest/sales.csv")));
for (const entry of await fsp.readdir("data/2024", { withFileTypes: true, recursive: true })) {
  console.log(entry.parentPath, entry.name, entry.isFile());
}

let total = 0;
for await (const line of readline.createInterface({
  input: createReadStream("data/latest/sales.csv", { highWaterMark: 11 }),
  crlfDelay: Infinity,
})) {
  total += Number(line.split(",")[1]) || 0;
}
console.log({ total });

await pipeline(createReadStream("data/latest/sales.csv"), zlib.createGzip(), createWriteStream("sales.gz"));
console.log([zlib.gunzipSync(fs.readFileSync("sales.gz")).toString()]);
await pipeline(createReadStream("data/notes.txt", { start: 1, end: 7 }), process.stdout, { end: false });

const out = createWriteStream("log.txt", { flags: "a" });
for (const name of ["open", "ready", "finish", "close"]) out.on(name, () => console.log(name));
for (let i = 0; i < 3; i++) out.write(`line ${i}\n`);
await new Promise((done) => out.end("last\n").on("close", done));
console.log(out.bytesWritten, await promisify(fs.readFile)("log.txt", "utf8"));

const handle = await fsp.open("log.txt", "r+");
await handle.write("LINE", 7);
const { bytesRead, buffer } = await handle.read(Buffer.alloc(6), 0, 6, 7);
console.log(bytesRead, buffer, (await handle.stat()).size);
await handle.truncate(13);
for await (const line of handle.readLines({ start: 0 })) console.log(line);
await handle.close();
await handle.stat().catch((error) => console.log(error.code, error.message));

await fsp.cp("data/2024", "backup", { recursive: true });
await fsp.rename("backup/q1", "backup/first");
console.log(fs.readdirSync("backup", { recursive: true }));
for await (const entry of await fsp.opendir("backup")) console.log(entry.name);

await fsp.readFile("missing.json").catch(show);
await fsp.mkdir("data").catch(show);
await fsp.rmdir("data").catch(show);
await fsp.rm("data").catch(show);
await fsp.writeFile("log.txt", "", { flag: "wx" }).catch(show);
await fsp.writeFile("log.txt", { a: 1 }).catch(show);
await new Promise((done) => createReadStream("nowhere").on("error", (error) => done(show(error))));
await new Promise((done) => fs.access("nowhere", fs.constants.R_OK, (error) => done(show(error))));

process.chdir(os.tmpdir());
fs.rmSync(home, { recursive: true, force: true });
console.log(fs.existsSync(home));
