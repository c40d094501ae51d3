import { builtinModules, createRequire, isBuiltin } from "node:module";
import path from "node:path";
import process, { argv } from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

process.nextTick(() => console.log("tick"));
Promise.resolve().then(() => console.log("promise"));

const file = fileURLToPath(import.meta.url);
console.log(path.basename(file), file === argv[1], import.meta.url === pathToFileURL(argv[1]).href);
console.log(createRequire(import.meta.url)("path") === path, process.getBuiltinModule("node:path") === path);
console.log(isBuiltin("node:fs"), isBuiltin("test"), builtinModules.includes("fs/promises"));
console.log(Object.prototype.toString.call(process), global === globalThis, typeof process.memoryUsage().heapUsed);
process.env.COUNT = 5;
console.log(process.env.COUNT, process.hrtime(process.hrtime()).length, typeof process.hrtime.bigint());
process.stdout.write("one, ");
process.stdout.write(Buffer.from("twö, ").subarray(0, 3));
process.stdout.write(Buffer.from("twö, ").subarray(3));
console.log("three");
process.stdout.write("a\nb\nno line end");
