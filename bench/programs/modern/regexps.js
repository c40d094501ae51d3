// Reads a web server's log: named groups, global replacement with a function, splitting and a sticky tokenizer.

const LINE =
  /^(?<address>\d{1,3}(?:\.\d{1,3}){3}) \[(?<time>[^\]]+)\] "(?<verb>GET|POST|PUT) (?<url>\S+)" (?<status>\d{3})/;
const EMAIL = /\b([\w.+-]+)@([a-z\d-]+(?:\.[a-z]{2,})+)\b/gi;
const TOKEN = /\s*(?:(\d+(?:\.\d+)?)|([A-Za-z_]\w*)|("[^"]*")|(\S))/y;

const makeLine = (_, i) =>
  `10.${i % 250}.${(i * 7) % 250}.4 [2024-0${1 + (i % 9)}-1${i % 10}T08:${10 + (i % 50)}:00Z] ` +
  `"${["GET", "POST", "PUT"][i % 3]} /shop/item-${i}/viewDetails?ref=mail&page=${i % 12}" ${i % 17 ? 200 : 503} ` +
  `user=First.Last${i}@Example.org agent="Mozilla/5.0 (X11; Linux ${i % 2 ? "x86_64" : "aarch64"})"`;

function countTokens(text) {
  let numbers = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match !== null; match = TOKEN.exec(text)) if (match[1] !== undefined) numbers++;
  return numbers;
}

function main() {
  const log = Array.from({ length: 500 }, makeLine).join("\n");
  let [errors, pages, length, numbers] = [0, 0, 0, 0];
  for (const line of log.split(/\r?\n/)) {
    const { status, url, time } = LINE.exec(line).groups;
    if (/^5/.test(status) && /aarch64|arm/i.test(line)) errors++;
    for (const [, key, value] of url.matchAll(/[?&](\w+)=([^&]*)/g)) if (key === "page") pages += Number(value);
    length += url.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).length;
    length += time.replace(/(\d+)-(\d+)-(\d+)T.*/, "$3/$2/$1").length;
    numbers += countTokens(line);
  }
  const masked = log.replace(EMAIL, (_, name, domain) => `${name[0]}***@${domain}`);
  return `${errors} ${pages} ${length} ${numbers} ${masked.length}`;
}
// expect: 15 2734 26472 4000 75448
