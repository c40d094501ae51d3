export { sha384, sha512, sha512_256 } from "@noble/hashes/sha2.js";
