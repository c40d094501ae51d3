export { sha224, sha256 } from "@noble/hashes/sha2.js";
