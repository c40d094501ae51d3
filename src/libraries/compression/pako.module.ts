/** pako's port of zlib, which Node's `zlib` uses too. */
export {
  GZheader,
  ZStream,
  zlibDeflate,
  zlibDeflateEnd,
  zlibDeflateInit2,
  zlibDeflateReset,
  zlibDeflateSetDictionary,
  zlibDeflateSetHeader,
  zlibInflate,
  zlibInflateEnd,
  zlibInflateGetHeader,
  zlibInflateInit2,
  zlibInflateReset,
  zlibInflateReset2,
  zlibInflateSetDictionary,
} from "pako";
