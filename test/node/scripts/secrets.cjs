const crypto = require("node:crypto");
const { Readable } = require("node:stream");
const { pipeline } = require("node:stream/promises");
const { text } = require("node:stream/consumers");
const { promisify } = require("node:util");

const attempt = (work) => {
  try {
    console.log(work());
  } catch (error) {
    console.log(error.name, error.code, error.message);
  }
};

async function main() {
  const key = crypto.scryptSync("password", "salt", 32, { N: 16 });
  const iv = Buffer.alloc(12, 7);
  const cipher = crypto.createCipheriv("aes-256-gcm", key, iv).setAAD(Buffer.from("v1"));
  const sealed = cipher.update("attack at dawn", "utf8", "base64") + cipher.final("base64");
  const tag = cipher.getAuthTag();
  console.log(sealed, tag);
  for (const header of ["v1", "v2"]) {
    const decipher = crypto.createDecipheriv("aes-256-gcm", key, iv).setAAD(Buffer.from(header)).setAuthTag(tag);
    attempt(() => decipher.update(sealed, "base64", "utf8") + decipher.final("utf8"));
  }
  const block = Buffer.alloc(16, 1);
  const there = Readable.from(["streamed ", "secret"]).pipe(crypto.createCipheriv("aes-128-cbc", block, block));
  console.log(await text(there.pipe(crypto.createDecipheriv("aes-128-cbc", block, block))));
  attempt(() => crypto.createCipheriv("aes-256-cbc", block, block));
  attempt(() => {
    const decipher = crypto.createDecipheriv("aes-128-cbc", block, block);
    return [decipher.update(block), decipher.final()];
  });

  const hash = crypto.createHash("sha1");
  await pipeline(Readable.from(["a", "b"]), hash);
  console.log(hash.digest("hex"));
  const running = crypto.createHash("MD5").update("a");
  console.log(running.copy().digest("base64url"), running.update("b").digest());
  attempt(() => running.digest());
  attempt(() => crypto.createHash("sha999"));
  attempt(() => crypto.createHash("sha256").update(42));
  attempt(() => crypto.timingSafeEqual(block, key));
  console.log(
    crypto.hash("sha256", "x"),
    crypto.createHmac("sha256", crypto.createSecretKey(key)).update("x").digest("hex"),
  );
  console.log((await promisify(crypto.pbkdf2)("password", "salt", 10, 20, "sha512")).toString("hex"));
  console.log(Buffer.from(crypto.hkdfSync("sha256", "key", "salt", "info", 10)).toString("hex"));

  console.log(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(crypto.randomUUID()));
  console.log(
    new Set(Array.from({ length: 200 }, () => crypto.randomInt(1, 4))).size,
    (await promisify(crypto.randomBytes)(5)).length,
  );
  console.log(Buffer.from(await crypto.subtle.digest("SHA-1", Buffer.from("ab"))).toString("hex"));
}
main();
