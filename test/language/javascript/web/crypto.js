const { subtle } = crypto;
const hex = (buffer) => Array.from(new Uint8Array(buffer), (byte) => byte.toString(16).padStart(2, "0")).join("");
const text = new TextEncoder().encode("tea");
console.log(hex(await subtle.digest("SHA-256", text)));

const secret = await subtle.importKey("raw", text, "PBKDF2", false, ["deriveKey"]);
const derivation = { name: "PBKDF2", hash: "SHA-1", salt: text, iterations: 3 };
const key = await subtle.deriveKey(derivation, secret, { name: "AES-GCM", length: 128 }, false, ["encrypt"]);
console.log(key);
console.log(hex(await subtle.encrypt({ name: "AES-GCM", iv: new Uint8Array(12) }, structuredClone(key), text)));
console.log(await subtle.exportKey("raw", key).catch(({ name }) => name));
console.log(crypto.getRandomValues(new Uint32Array(4)).some(Boolean));

// expect: a9f74d1ec36ebdeb2da3f6e5868090cd2a2d20b3dcca7b62f60304b1d3d9ef42
// expect: CryptoKey {
// expect:   type: 'secret',
// expect:   extractable: false,
// expect:   algorithm: { name: 'AES-GCM', length: 128 },
// expect:   usages: [ 'encrypt' ]
// expect: }
// expect: b95b094be3b834ee7d943504d7ffe168e0cae7
// expect: InvalidAccessError
// expect: true
