// Compresses a log, and reads it back.

const makeLine = (_, i) => `10.0.${i % 17}.${(i * 31) % 251} GET /items/${(i * 7919) % 1000}?page=${i % 9} 200\n`;
const log = Uint8Array.from(Array.from({ length: 1500 }, makeLine).join(""), (letter) => letter.charCodeAt(0));

function main() {
  const packed = library.gzip(log);
  const unpacked = library.ungzip(packed);
  return `${packed.length} ${unpacked.length} ${unpacked.every((byte, i) => byte === log[i])}`;
}
// expect: 8996 55290 true
