// Random uses of Node's modules. Each function's text runs both on Node and in a sandbox, so it may use only its argument:
// `require`; `below(n)`, `pick(list)` and `text(pieces, most)`, which draw from one seeded sequence; `note(label, work)`,
// which records a result or an error; and `folder`, an empty directory.

export const TRIALS = {
  buffer({ require, below, pick, text, note }) {
    const { Buffer } = require("node:buffer");
    const encodings = ["utf8", "UTF-8", "hex", "base64", "base64url", "latin1", "ascii", "utf16le"];
    const some = () => text(["a", "F", "0", "9c", "=", "-", "/", " ", "QUJD"], 8);
    const wide = () => text(["a", "é", "€", "😀", "\ud800", "\ufeff", "\0"], 6);
    const bytes = () =>
      Buffer.from(Array.from({ length: below(12) }, () => pick([0, 97, 98, 0xc3, 0xa9, 0xe2, 0xff, below(256)])));
    const place = () => pick([undefined, 0, 1, 2, 5, 11, -1, -3, 40]);
    const [buffer, other, encoding, start, end] = [bytes(), bytes(), pick(encodings), place(), place()];
    const sample = /hex|base64/.test(encoding) ? some() : wide();
    const label = JSON.stringify([[...buffer], encoding, start, end, sample]);
    const changing = (name, work) => {
      const copy = Buffer.from(buffer);
      note(name + label, () => [work(copy), copy]);
    };
    note(`from${label}`, () => [Buffer.from(sample, encoding), Buffer.byteLength(sample, encoding)]);
    note(`toString${label}`, () => buffer.toString(encoding, start, end));
    note(`slice${label}`, () => [buffer.slice(start, end), Buffer.concat([buffer, other], end < 0 ? 1 : end)]);
    note(`compare${label}`, () => [
      buffer.equals(other),
      Buffer.compare(buffer, other),
      buffer.compare(other, 0, end, 1),
    ]);
    const needle = pick(["a", "ab", "", "é", 97, 353, buffer.subarray(2, 4)]);
    note(`indexOf ${needle}${label}`, () => [buffer.indexOf(needle, start), buffer.lastIndexOf(needle, start)]);
    changing("write", (copy) => copy.write(sample, start ?? 0, end, encoding));
    changing("fill", (copy) => copy.fill(pick([7, "ab", "é", "", Buffer.of(1, 2, 3)]), start, end));
    changing("copy", (copy) => other.copy(copy, start, 0, end));
    changing("swap", (copy) => copy[pick(["swap16", "swap32", "swap64"])]());
    const type =
      pick(["UInt", "Int", "UInt16", "Int16", "UInt32", "Int32", "Float", "Double", "BigInt64", "BigUInt64"]) +
      pick(["LE", "BE"]);
    const [number, size] = [
      pick([0, -1, 1.5, 255, 40000, -40000, 2 ** 31, 2 ** 40, -(2 ** 45), Number.NaN]),
      1 + below(7),
    ];
    note(`read${type} ${size}${label}`, () => buffer[`read${type}`](start, size));
    changing(`write${type} ${number} ${size}`, (copy) =>
      copy[`write${type}`](type[0] === "B" ? BigInt(Math.trunc(number) || 0) : number, start, size),
    );
    note("from anything", () =>
      Buffer.from(
        pick([5, null, {}, [1, 300, "2"], { length: 2 }, new Uint16Array([258]), new String("a"), buffer.toJSON()]),
      ),
    );
  },

  string_decoder({ require, below, pick, text, note }) {
    const encoding = pick(["utf8", "utf16le", "base64", "hex", "latin1"]);
    const bytes = Buffer.from(text(["a", "é", "€", "😀"], 8), encoding === "utf16le" ? encoding : "utf8").subarray(
      0,
      below(30),
    );
    const decoder = new (require("node:string_decoder").StringDecoder)(encoding);
    const parts = [];
    for (let at = 0, size = 1; at < bytes.length; at += size, size = 1 + below(4))
      parts.push(decoder.write(bytes.subarray(at, at + size)));
    note(`${encoding} ${bytes.toString("hex")}`, () =>
      encoding === "utf8" ? [...parts, decoder.end()] : parts.join("") + decoder.end(),
    );
  },

  path({ require, pick, text, note }) {
    const { posix, win32 } = require("node:path");
    const some = () => text(["/", "/", "a", "b.txt", ".", "..", ".rc", "x.y.z"], 6);
    const onWindows = (starts) => pick(starts) + text(["a\\", "B/", "..\\", ".\\", "f.txt"], 4);
    for (const [path, first, second] of [
      [posix, some(), some()],
      [win32, onWindows(["C:\\", "d:/", "\\\\host\\share\\x\\y\\z\\w\\v", "\\", "e\\"]), onWindows(["\\", "e\\"])],
    ]) {
      const label = ` ${path.sep} ${first} ${second}`;
      for (const name of ["normalize", "dirname", "basename", "extname", "isAbsolute"])
        note(name + label, () => path[name](first));
      // Node takes the base of "/.." to have an extension there, though not in extname.
      if (!/^\/\.\.\/*$/.test(first)) note(`parse${label}`, () => [path.parse(first), path.format(path.parse(first))]);
      const root = path === posix ? "/r" : "C:\\r";
      note(`join${label}`, () => [
        path.join(first, second),
        path.resolve(root, first, second),
        path.basename(`${first}n.txt`, ".txt"),
      ]);
      note(`relative${label}`, () => path.relative(path.resolve(root, first), path.resolve(root, second)));
    }
    const [name, pattern] = [
      text(["a", "b.js", ".c"], 2) + text(["/a", "/b.js", "/.c.ts"], 2),
      text(["*/", "**/", "a/"], 2) + pick(["*", "*.js", "*.{js,ts}", "?", "[ab]*"]),
    ];
    if (/^[^/]/.test(name)) note(`glob ${name} ${pattern}`, () => posix.matchesGlob(name, pattern));
    note("wrong type", () => posix.join("a", pick([1, null, {}, [], () => {}])));
  },

  querystring({ require, pick, text, note }) {
    const querystring = require("node:querystring");
    const query = text(["a", "b", "=", "&", "+", "%20", "%C3%A9", "%zz", "%ff", ";", "__proto__"], 10);
    note(query, () => [querystring.parse(query), querystring.parse(query, ";", "+"), querystring.unescape(query)]);
    const value = () => pick([query, "é!*'()~", 1.5, 1e21, Number.NaN, true, null, {}, [], [1, "a b"], 5n]);
    note(`stringify ${query}`, () => querystring.stringify({ [query]: value(), b: value() }));
  },

  url({ require, pick, text, note }) {
    const url = require("node:url");
    const start = pick(["http://", "HTTPS://", "ftp://u:p%40@", "mailto:me@", "custom://", "/", "", "//"]);
    const address =
      start +
      pick(["Example.com", "a.b:8080", "münchen.de"]) +
      text(["/a", "/b c", "/../", "/'", "\\"], 3) +
      pick(["", "?", "?x=1&x=2"]) +
      pick(["", "#top"]);
    note(address, () => [{ ...url.parse(address, address.length % 2 === 0) }, url.format(address)]);
    const [from, to] = [
      pick(["http://a.b/c/d?q", "/one/two", "one/two"]),
      pick(["e", "/e", "../e", "?x", "#h", "//h/p", "https://z.z/"]),
    ];
    note(`${from} ${to}`, () => url.resolve(from, to));
    const file = `/${text(["a", "/", " ", "#", "?", "%", "é", "\\"], 5)}`;
    note(file, () => [url.pathToFileURL(file).href, url.fileURLToPath(url.pathToFileURL(file))]);
    note("format", () =>
      url.format({
        protocol: pick(["https", "git:"]),
        hostname: pick(["h", "::1"]),
        port: pick([0, 81]),
        pathname: pick(["p", "/a?b"]),
        query: { a: [1, 2] },
      }),
    );
  },

  json({ below, pick, note }) {
    const whole = pick(['[{"a": [1, -2.5e3, true]}, {"b\\u00e9\\n": null}, false]', "[1,{}]", "undefined"]);
    const at = below(whole.length + 1);
    const text = pick([
      whole.slice(0, at),
      whole.slice(0, at) + pick(["x", ",", "\n", "}", "'"]) + whole.slice(at + below(2)),
    ]);
    note(text, () => JSON.parse(text));
  },

  events({ require, below, pick, note }) {
    const emitter = new (require("node:events"))();
    const heard = [];
    const names = ["a", "a", "b", "error", "newListener", "removeListener"];
    const listeners = [0, 1, 2].map((id) => (first) => {
      heard.push([id, first]);
      if (id === 2 && first === 1) emitter.off("a", listeners[0]);
    });
    for (let count = 0; count < 12; count++) {
      const method = pick([
        "on",
        "on",
        "once",
        "prependListener",
        "prependOnceListener",
        "off",
        "emit",
        "emit",
        "removeAllListeners",
      ]);
      const name = pick(method === "removeAllListeners" || method === "off" ? ["a", "b"] : names);
      const result = () => emitter[method](name, method === "emit" ? below(2) : pick(listeners));
      note(`${method} ${name}`, () => [
        result() === true,
        heard.splice(0),
        emitter.eventNames(),
        emitter.listeners("a").map((each) => listeners.indexOf(each)),
      ]);
    }
  },

  assert({ require, below, pick, note }) {
    const assert = require("node:assert");
    const { inspect } = require("node:util");
    const leaves = [0, -0, 1, "1", "some longer text", "some longer test", null, undefined, Number.NaN, true];
    const plan = (depth) => {
      const kind = depth === 0 ? 0 : below(7);
      return {
        kind,
        leaf: below(leaves.length),
        parts: Array.from({ length: kind < 2 ? 0 : below(kind === 2 ? 9 : 4) }, () => plan(depth - 1)),
      };
    };
    const build = ({ kind, leaf, parts }, isChanged) => {
      const items = parts.filter(() => !isChanged || below(12) > 0).map((part) => build(part, isChanged));
      const entries = items.map((item, index) => [`k${index}`, item]);
      const at = isChanged && below(8) === 0 ? below(leaves.length) : leaf;
      const special = [new Date(at), /a/g, Buffer.of(at), Uint8Array.of(at), Object(at)][leaf % 5];
      return [
        leaves[at],
        special,
        items,
        Object.fromEntries(entries),
        new Map(entries),
        new Set(items),
        Object.fromEntries(entries.reverse()),
      ][kind];
    };
    const shape = plan(below(3));
    const [actual, expected] = [build(shape, false), build(shape, true)];
    for (const name of [
      "equal",
      "strictEqual",
      "notStrictEqual",
      "deepEqual",
      "notDeepEqual",
      "deepStrictEqual",
      "notDeepStrictEqual",
    ]) {
      note(`${name} ${inspect([actual, expected], { depth: 5 })}`, () =>
        assert[name](actual, expected, pick([undefined, undefined, "Own words"])),
      );
    }
    const cycle = (value) => Object.assign(value, { self: value });
    note("cycles", () => assert.deepStrictEqual(cycle({ a: 1 }), cycle({ a: pick([1, 2]) })));
  },

  crypto({ require, below, pick, note }) {
    const crypto = require("node:crypto");
    const bytes = (length = below(70)) => Buffer.from(Array.from({ length }, () => below(256)));
    const hash = pick([
      "md5",
      "sha1",
      "sha224",
      "SHA256",
      "sha-384",
      "RSA-SHA512",
      "sha512-256",
      "sha3-256",
      "ripemd160",
      "blake2s256",
    ]);
    note(hash, () => [
      crypto.createHash(hash).update(bytes()).update("é").digest("hex"),
      crypto.createHmac(hash, bytes()).update(bytes()).digest("base64"),
    ]);
    note(`pbkdf2 ${hash}`, () => crypto.pbkdf2Sync(bytes(), bytes(), below(3), 1 + below(40), hash));
    const [bits, mode] = [pick([128, 192, 256]), pick(["cbc", "ctr", "ecb", "gcm"])];
    const iv = mode === "ecb" ? null : mode === "gcm" ? bytes(pick([12, 16, 5])) : bytes(16).fill(255, pick([12, 16]));
    const settings = [`aes-${bits}-${mode}`, bytes(bits / 8), iv];
    note(settings[0], () => {
      const [cipher, decipher] = [crypto.createCipheriv(...settings), crypto.createDecipheriv(...settings)];
      const sealed = [cipher.update(bytes()), cipher.update(bytes()), cipher.final()];
      if (mode === "gcm") decipher.setAuthTag(cipher.getAuthTag());
      return [
        sealed,
        sealed.map((part) => decipher.update(part)),
        decipher.final(),
        mode === "gcm" && cipher.getAuthTag(),
      ];
    });
  },

  zlib({ require, below, pick, text, note }) {
    const zlib = require("node:zlib");
    const [pack, unpack] = pick([
      ["gzip", "gunzip"],
      ["gzip", "unzip"],
      ["deflate", "inflate"],
      ["deflate", "unzip"],
      ["deflateRaw", "inflateRaw"],
    ]);
    const options = pick([{}, {}, { level: 0 }, { level: 9 }, { level: 12 }, { chunkSize: 64 }, { strategy: 2 }]);
    const data = text(["the ", "quick ", "fox", "é", "0123456789"], 60);
    const damage = pick([
      (bytes) => bytes,
      (bytes) => bytes.subarray(0, -1 - below(3)),
      (bytes) => Buffer.concat([bytes, bytes]),
      (bytes) => bytes.fill(1, -1 + bytes.length),
    ]);
    note(`${pack} ${unpack} ${JSON.stringify(options)} ${damage} ${data}`, () =>
      zlib[`${unpack}Sync`](damage(zlib[`${pack}Sync`](data, options)), options).toString(),
    );
    note(data, () => [zlib.crc32(data, 7), zlib.deflateSync(data).toString("hex")]);
  },

  fs({ require, below, pick, note, folder }) {
    const fs = require("node:fs");
    const home = `${folder}/${below(1e9)}`;
    fs.mkdirSync(home, { recursive: true });
    const name = () => pick(["a", "b", "c", "a/b", "a/c", "b/a", "a/b/c", "a/./b"]);
    const at = () => `${home}/${name()}`;
    const kindOf = (stats) =>
      stats.isFile() ? [stats.size, stats.nlink] : [stats.isDirectory(), stats.isSymbolicLink()];
    const throughDescriptor = (path, flags) => {
      const fd = fs.openSync(path, flags);
      try {
        const buffer = Buffer.alloc(4);
        return [
          flags !== "r" && fs.writeSync(fd, "xyz", pick([null, 1, 6])),
          fs.readSync(fd, buffer, 1, 3, pick([null, 0, 2])),
          buffer,
        ];
      } finally {
        fs.closeSync(fd);
      }
    };
    const steps = [
      (path) => fs.mkdirSync(path),
      (path) => fs.mkdirSync(path),
      (path) => fs.mkdirSync(path, { recursive: true }),
      (path) => fs.writeFileSync(path, "one"),
      (path) => fs.writeFileSync(path, "6869", { flag: "wx", encoding: "hex" }),
      (path) => fs.appendFileSync(path, "two"),
      (path) => fs.readFileSync(path, "utf8"),
      (path) => fs.readdirSync(path),
      (path) => kindOf(fs.statSync(path)),
      (path) => kindOf(fs.lstatSync(path)),
      (path) => fs.existsSync(path),
      (path) => fs.unlinkSync(path),
      (path) => fs.rmdirSync(path),
      (path) => fs.rmSync(path, { recursive: true }),
      (path) => fs.truncateSync(path, 5),
      (path) => fs.renameSync(path, at()),
      // Node deletes the target when the source is a directory.
      (path) => fs.statSync(path).isFile() && fs.copyFileSync(path, at()),
      (path) => fs.linkSync(path, at()),
      (path) => fs.symlinkSync(name(), path),
      (path) => fs.readlinkSync(path),
      (path) => throughDescriptor(path, pick(["r", "r+", "w", "w+", "a+", "ax+"])),
    ];
    for (let count = 0; count < 25; count++) {
      const [step, path] = [pick(steps), at()];
      note(`${step} ${path}`, () => step(path));
    }
  },
};
