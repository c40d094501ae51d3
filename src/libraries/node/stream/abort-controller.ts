/** What readable-stream gets in place of its polyfill. */

const [Controller, Signal] = [AbortController, AbortSignal];

export { Controller as AbortController, Signal as AbortSignal };
