// MD5 (RFC 1321) and AES-128 (FIPS 197) on short messages, in plain arrays of words, as npm's packages have them.

const rotate = (word, count) => (word << count) | (word >>> (32 - count));
const hex = (words) => words.map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
const swapBytes = (word) => (rotate(word, 8) & 0x00ff00ff) | (rotate(word, 24) & 0xff00ff00);

const SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Array.from({ length: 64 }, (_, i) => (Math.abs(Math.sin(i + 1)) * 2 ** 32) | 0);

function md5(text) {
  const words = new Array((((text.length + 8) >> 6) + 1) * 16).fill(0);
  for (let i = 0; i <= text.length; i++)
    words[i >> 2] |= (i < text.length ? text.charCodeAt(i) : 0x80) << (8 * (i & 3));
  words[words.length - 2] = 8 * text.length;
  let state = [0x67452301, 0xefcdab89 | 0, 0x98badcfe | 0, 0x10325476];
  for (let start = 0; start < words.length; start += 16) {
    let [a, b, c, d] = state;
    for (let i = 0; i < 64; i++) {
      const round = i >> 4;
      const mixed =
        round === 0 ? (b & c) | (~b & d) : round === 1 ? (d & b) | (~d & c) : round === 2 ? b ^ c ^ d : c ^ (b | ~d);
      const index = round === 0 ? i : round === 1 ? 5 * i + 1 : round === 2 ? 3 * i + 5 : 7 * i;
      const sum = (a + mixed + SINES[i] + words[start + (index & 15)]) | 0;
      a = d;
      d = c;
      c = b;
      b = (b + rotate(sum, SHIFTS[4 * round + (i & 3)])) | 0;
    }
    state = [(state[0] + a) | 0, (state[1] + b) | 0, (state[2] + c) | 0, (state[3] + d) | 0];
  }
  return state.map(swapBytes);
}

const twice = (byte) => ((byte << 1) ^ (byte & 0x80 ? 0x1b : 0)) & 0xff;

/** The S-box, from the powers of 3 in the field of 256 elements. */
function makeSubstitutes() {
  const powers = [1];
  while (powers.length < 255) powers.push(powers.at(-1) ^ twice(powers.at(-1)));
  const box = new Array(256).fill(0x63);
  powers.forEach((power, i) => {
    const inverse = powers[(255 - i) % 255];
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
    box[power] ^= (spread ^ (spread >> 8)) & 0xff;
  });
  return box;
}

const BOX = makeSubstitutes();
const MIXED = BOX.map((byte) => (twice(byte) << 24) | (byte << 16) | (byte << 8) | (twice(byte) ^ byte));

const substitute = (a, b, c, d) =>
  (BOX[a >>> 24] << 24) | (BOX[(b >>> 16) & 0xff] << 16) | (BOX[(c >>> 8) & 0xff] << 8) | BOX[d & 0xff];

const mix = (a, b, c, d) =>
  MIXED[a >>> 24] ^
  rotate(MIXED[(b >>> 16) & 0xff], 24) ^
  rotate(MIXED[(c >>> 8) & 0xff], 16) ^
  rotate(MIXED[d & 0xff], 8);

function expandKey(key) {
  const keys = [...key];
  for (let i = 4, constant = 1; i < 44; i++) {
    let word = keys[i - 1];
    if (i % 4 === 0) {
      word = rotate(substitute(word, word, word, word), 8) ^ (constant << 24);
      constant = twice(constant);
    }
    keys.push(keys[i - 4] ^ word);
  }
  return keys;
}

function encrypt(keys, block) {
  let [a, b, c, d] = block.map((word, i) => word ^ keys[i]);
  for (let at = 4; at < 44; at += 4) {
    const step = at < 40 ? mix : substitute;
    [a, b, c, d] = [
      step(a, b, c, d) ^ keys[at],
      step(b, c, d, a) ^ keys[at + 1],
      step(c, d, a, b) ^ keys[at + 2],
      step(d, a, b, c) ^ keys[at + 3],
    ];
  }
  return [a, b, c, d];
}

function main() {
  let block = [0, 0, 0, 0];
  for (let i = 0; i < 400; i++) {
    const keys = expandKey(md5(`message ${i} follows ${hex(block)}, and is longer than one block`));
    for (let n = 0; n < 4; n++) block = encrypt(keys, block);
  }
  return hex(block);
}
// expect: 9207567e710c21acafacce07b74cba2d
