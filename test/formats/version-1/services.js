const date = new Date(Date.UTC(2001, 1, 3));
const locale = new Intl.Locale("de-CH");
const format = new Intl.NumberFormat("en", { minimumFractionDigits: 2 }).format;
const segments = new Intl.Segmenter("en", { granularity: "word" }).segment("one two")[Symbol.iterator]();
segments.next();
const encoder = new TextEncoder();
const decoder = new TextDecoder();
decoder.decode(Uint8Array.of(0xc3), { stream: true });
const raw = JSON.rawJSON("1e1000");
const [first, start] = [Math.random(), performance.now()];
console.count("visits"); // expect: visits: 1
console.group();

stop();

console.count("visits"); // expect:   visits: 2
console.groupEnd();
print(date.toISOString(), locale.region, format(1234.5)); // expect: 2001-02-03T00:00:00.000Z CH 1,234.50
print([...segments].map(({ index }) => index)); // expect: 3,4
print(encoder.encode("é"), decoder.decode(Uint8Array.of(0xa9))); // expect: 195,169 é
print(JSON.stringify([raw]), Math.random() === first, performance.now() - start); // expect: [1e1000] false 0
print(host.double(21), host.open(host.token), host.pair.right); // expect: 42 secret 2
