/** https://nodejs.org/api/util.html#utiltypes */

import { kindOf } from "../engine.services.ts";
import type { Any } from "../types.ts";

type Test = (value: unknown) => boolean;

const ofKind =
  (...kinds: string[]): Test =>
  (value) =>
    kinds.includes(kindOf(value));

const BOXES = ["BigIntObject", "BooleanObject", "NumberObject", "StringObject", "SymbolObject"];
const ELEMENTS = "Uint8 Uint8Clamped Uint16 Uint32 Int8 Int16 Int32 Float16 Float32 Float64 BigInt64 BigUint64";
const TYPED_ARRAYS = ELEMENTS.split(" ").map((name) => `${name}Array`);
const OTHERS =
  "ArgumentsObject ArrayBuffer DataView Date External GeneratorObject Map MapIterator ModuleNamespaceObject " +
  "NativeError Promise Proxy RegExp Set SetIterator SharedArrayBuffer WeakMap WeakSet";

const tagged =
  (tag: string): Test =>
  (value) =>
    typeof value === "object" && (value as Any)?.[Symbol.toStringTag] === tag;

const types: Record<string, Test> = {
  ...Object.fromEntries([...OTHERS.split(" "), ...BOXES, ...TYPED_ARRAYS].map((kind) => [`is${kind}`, ofKind(kind)])),
  isAsyncFunction: ofKind("AsyncFunction", "AsyncGeneratorFunction"),
  isGeneratorFunction: ofKind("GeneratorFunction", "AsyncGeneratorFunction"),
  isAnyArrayBuffer: ofKind("ArrayBuffer", "SharedArrayBuffer"),
  isBoxedPrimitive: ofKind(...BOXES),
  isTypedArray: ofKind(...TYPED_ARRAYS),
  isArrayBufferView: (value) => ArrayBuffer.isView(value),
  isKeyObject: tagged("KeyObject"),
  isCryptoKey: tagged("CryptoKey"),
};

export default types;
