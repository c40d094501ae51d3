// Sharpens an image, takes its histogram and checksum, and packs it into a file with a binary header.

const SIDE = 128;
const KERNEL = new Float32Array([0, -0.5, 0, -0.5, 3, -0.5, 0, -0.5, 0]);

const CRC_TABLE = new Uint32Array(256).map((_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

function checksumOf(bytes) {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function convolve(pixels) {
  const result = new Uint8ClampedArray(pixels.length);
  for (let y = 1; y < SIDE - 1; y++) {
    for (let x = 1; x < SIDE - 1; x++) {
      let sum = 0;
      for (let row = 0; row < 3; row++) {
        for (let column = 0; column < 3; column++) {
          sum += KERNEL[row * 3 + column] * pixels[(y + row - 1) * SIDE + x + column - 1];
        }
      }
      result[y * SIDE + x] = sum;
    }
  }
  return result;
}

function pack(pixels, histogram) {
  const file = new Uint8Array(4 * histogram.length + (SIDE + 4) * SIDE);
  const view = new DataView(file.buffer);
  histogram.forEach((count, level) => {
    view.setUint32(4 * level, count);
  });
  for (let y = 0, offset = 4 * histogram.length; y < SIDE; y++, offset += SIDE + 4) {
    const row = pixels.subarray(y * SIDE, (y + 1) * SIDE);
    view.setUint32(offset, checksumOf(row), true);
    file.set(row, offset + 4);
  }
  return file;
}

function main() {
  const image = new Uint8ClampedArray(SIDE * SIDE);
  for (let i = 0; i < image.length; i++) image[i] = ((i % SIDE) * (i >> 7)) % 251;
  const sharp = convolve(image);
  const histogram = new Int32Array(256);
  for (const level of sharp) histogram[level]++;
  return `${checksumOf(pack(sharp, histogram))} ${sharp.slice().sort()[sharp.length / 2]}`;
}
// expect: 4082284626 118
