const url = new URL("../list?q=a+b#top", "HTTPS://Bücher.example:443/v1/items/");
const { searchParams } = url;
searchParams.append("page", "2 & 3");
console.log(url.href);
url.search = "z=1&a=%zz&a=%E2%82%AC";
searchParams.sort();
console.log(searchParams, url.search);
url.host = "0x7f.1:8080";
console.log(url.origin, JSON.stringify(new URL("file:///C|/a/../../b")), new URL("x://[0:0::1.2.3.4]").host);
console.log(new URL("a:b"));
try {
  new URL("/relative");
} catch ({ name, code, input }) {
  console.log(name, code, input);
}

const pattern = new URLPattern("https://*.example/orders/:id(\\d+){/:part}?");
const { hostname, pathname } = pattern.exec("https://shop.example/orders/42?x");
console.log(hostname.groups[0], pathname.groups.id, pathname.groups.part, pattern.test("https://shop.example/orders/x"));

// expect: https://xn--bcher-kva.example/v1/list?q=a+b&page=2+%26+3#top
// expect: URLSearchParams { 'a' => '%zz', 'a' => '€', 'z' => '1' } ?a=%25zz&a=%E2%82%AC&z=1
// expect: https://127.0.0.1:8080 "file:///C:/b" [::102:304]
// expect: URL {
// expect:   href: 'a:b',
// expect:   origin: 'null',
// expect:   protocol: 'a:',
// expect:   username: '',
// expect:   password: '',
// expect:   host: '',
// expect:   hostname: '',
// expect:   port: '',
// expect:   pathname: 'b',
// expect:   search: '',
// expect:   searchParams: URLSearchParams {},
// expect:   hash: ''
// expect: }
// expect: TypeError ERR_INVALID_URL /relative
// expect: shop 42 undefined false
