const bytes = ReadableStream.from([Uint8Array.of(0x61, 0xe2), Uint8Array.of(0x82, 0xac)]);
const [left, right] = bytes.pipeThrough(new TextDecoderStream()).tee();
console.log(await Array.fromAsync(left), right);
const moved = structuredClone(right, { transfer: [right] });
console.log(right.locked, await Array.fromAsync(moved));

const packed = new Blob(["tea ".repeat(20)]).stream().pipeThrough(new CompressionStream("gzip"));
console.log((await new Response(packed.pipeThrough(new DecompressionStream("gzip"))).text()).length);

const decoder = new TextDecoder();
console.log([Uint8Array.of(0xe0, 0x80), Uint8Array.of(0xf0, 0x90)].map((part) => decoder.decode(part, { stream: true }).length));
const marked = new TextEncoder().encode(`\ufeff${"a".repeat(65_533)}\ufeff`);
console.log(new TextDecoder().decode(marked).length);

// expect: [ 'a', '€' ] ReadableStream { locked: false, state: 'readable', supportsBYOB: false }
// expect: true [ 'a', '€' ]
// expect: 80
// expect: [ 2, 0 ]
// expect: 65534
