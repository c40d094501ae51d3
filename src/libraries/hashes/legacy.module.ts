export { md5, sha1 } from "@noble/hashes/legacy.js";
