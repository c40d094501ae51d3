// Hashes records with MD5 and SHA-256, and encrypts them with AES.

const { AES, enc, MD5, SHA256 } = library;

const records = Array.from({ length: 40 }, (_, i) => `record ${i}: ${"lorem ipsum dolor ".repeat(5 + (i % 30))}`);

function main() {
  const key = SHA256("a passphrase");
  const sealed = records.map((record) => {
    const iv = MD5(record);
    const text = AES.encrypt(record, key, { iv }).toString();
    return AES.decrypt(text, key, { iv }).toString(enc.Utf8) === record ? text : "";
  });
  return MD5(sealed.join()).toString();
}
// expect: 7d9b86372526bed9c29be37662976ad4
