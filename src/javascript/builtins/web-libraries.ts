/** The web's globals that are libraries, and the natives behind them. Their code is in src/libraries. */

import { modules as brotli } from "../../generated/libraries/brotli.ts";
import { modules as compression } from "../../generated/libraries/compression.ts";
import { modules as crypto } from "../../generated/libraries/crypto.ts";
import { modules as curves } from "../../generated/libraries/curves.ts";
import { modules as events } from "../../generated/libraries/events.ts";
import { modules as fetch } from "../../generated/libraries/fetch.ts";
import { modules as hashes } from "../../generated/libraries/hashes.ts";
import { modules as streams } from "../../generated/libraries/streams.ts";
import { modules as subtle } from "../../generated/libraries/subtle.ts";
import { modules as url } from "../../generated/libraries/url.ts";
import { modules as urlpattern } from "../../generated/libraries/urlpattern.ts";
import { isString, makeString, textOf } from "../../heap/strings.ts";
import { defineGlobals, link, method } from "../../objects/js/library/library.ts";
import { defineDefaultLibrary } from "../../runtime/libraries/globals.ts";
import type { Library } from "../../runtime/libraries/library.ts";
import { defineServices } from "../../runtime/libraries/services.ts";

/** `exported` has the names of the globals that each module exports. */
function defineWebLibrary(name: string, modules: Library["modules"], exported: Record<string, string> = {}): void {
  const globals: Record<string, string> = {};
  for (const module in exported) {
    for (const global of exported[module].split(/\s+/)) globals[global] = `${name}/${module}#${global}`;
  }
  defineDefaultLibrary({ name, modules, globals });
}

defineWebLibrary("url", url, { url: "URL", "search-params": "URLSearchParams" });

defineWebLibrary("events", events, {
  "dom-exception": "DOMException QuotaExceededError",
  events: "Event CustomEvent EventTarget reportError",
  abort: "AbortController AbortSignal",
  messaging: "MessageChannel MessageEvent MessagePort",
  "error-events": "ErrorEvent PromiseRejectionEvent",
  navigator: "Navigator navigator",
});

defineWebLibrary("streams", streams, {
  streams: `ByteLengthQueuingStrategy CountQueuingStrategy ReadableByteStreamController ReadableStream
    ReadableStreamBYOBReader ReadableStreamBYOBRequest ReadableStreamDefaultController ReadableStreamDefaultReader
    TransformStream TransformStreamDefaultController WritableStream WritableStreamDefaultController
    WritableStreamDefaultWriter`,
  text: "TextDecoderStream TextEncoderStream",
});

defineWebLibrary("fetch", fetch, {
  blob: "Blob File",
  "form-data": "FormData",
  headers: "Headers",
  request: "Request",
  response: "Response",
});

defineWebLibrary("urlpattern", urlpattern, { urlpattern: "URLPattern" });

// A snapshot holds each library whole, so what is large or seldom used is a library of its own.
defineWebLibrary("compression", compression, { streams: "CompressionStream DecompressionStream" });
defineWebLibrary("brotli", brotli);
defineWebLibrary("crypto", crypto, { crypto: "Crypto crypto" });
defineWebLibrary("subtle", subtle, { subtle: "SubtleCrypto", key: "CryptoKey" });
defineWebLibrary("hashes", hashes);
defineWebLibrary("curves", curves);

defineGlobals(() => ({ self: link("globalThis") }));

/** Punycode takes quadratic time. A name in the DNS has at most 253 characters. */
const LONGEST_DOMAIN = 2048;
const STEPS_PER_DOMAIN = 64;
/** Keeps the host from reading a domain that ends in a number as an address. */
const LAST_LABEL = ".x";

defineServices(() => ({
  encodeDomain: method(1, (realm, _receiver, domain) => {
    if (!isString(domain) || domain.length > LONGEST_DOMAIN) return undefined;
    realm.meter.charge(STEPS_PER_DOMAIN + domain.length * (1 + domain.length / 256));
    const address = `http://${textOf(realm.meter, domain)}${LAST_LABEL}`;
    const hostname = URL.canParse(address) ? new URL(address).hostname : "";
    return hostname.endsWith(LAST_LABEL) ? makeString(realm.meter, hostname.slice(0, -LAST_LABEL.length)) : undefined;
  }),
}));
