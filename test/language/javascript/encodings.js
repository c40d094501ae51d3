const fails = (body) => {
  try {
    body();
  } catch (error) {
    print(error.name);
  }
};

print(encodeURIComponent("a/é😀"), encodeURI("a/ b"), decodeURI("%2F%C3%A9"), escape("é€"), unescape("%u20AC%4")); // expect: a%2F%C3%A9%F0%9F%98%80 a/%20b %2Fé %E9%u20AC €%4
print(btoa("héllo"), atob(" aOls\nbG8= "), atob("YQ")); // expect: aOlsbG8= héllo a
fails(() => decodeURIComponent("%C3")); // expect: URIError
fails(() => encodeURI("\ud800")); // expect: URIError
fails(() => btoa("€")); // expect: InvalidCharacterError
fails(() => atob("YQ=")); // expect: InvalidCharacterError

const encoder = new TextEncoder();
const bytes = encoder.encode("\ufeffa€😀");
print(bytes.join(), JSON.stringify(encoder.encodeInto("a€", new Uint8Array(3)))); // expect: 239,187,191,97,226,130,172,240,159,152,128 {"read":1,"written":1}

const decoder = new TextDecoder();
const pieces = Array.from(bytes, (byte) => decoder.decode(new Uint8Array([byte]), { stream: true }));
print(pieces.join("|")); // expect: |||a|||€||||😀
print(decoder.decode(new Uint8Array([0xe2]), { stream: true }) + decoder.decode()); // expect: �
print(new TextDecoder("utf-16le").decode(new Uint16Array([0xd83d, 0xde00])), new TextDecoder("latin1").encoding); // expect: 😀 windows-1252
fails(() => new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array([0xff]))); // expect: TypeError
fails(() => new TextDecoder("no such encoding")); // expect: RangeError
fails(() => decoder.decode("text")); // expect: TypeError
