// The type checker runs over this file. Each line that it must refuse says so.

import { blocking, expose, exposeClass, guardedFetch, Sandbox, ScriptError, withContext } from "../../src/index.ts";

class Doc {
  static empty = (): Doc => new Doc();
  text = "";
  private secret = "";
  insert(more: string): void {
    this.text += more + this.secret;
  }
}

const doc = new Doc();
expose(doc, { get: ["text"], set: ["text"], methods: ["insert"] });
// @ts-expect-error: no such member
expose(doc, { get: ["txet"] });
// @ts-expect-error: it is private
expose(doc, { get: ["secret"] });
// @ts-expect-error: it is no method
expose(doc, { methods: ["text"] });

exposeClass(Doc, { construct: true, get: ["text"], methods: ["insert"], static: ["empty"] });
// @ts-expect-error: no such member
exposeClass(Doc, { methods: ["insret"] });
// @ts-expect-error: it belongs to the instances
exposeClass(Doc, { static: ["text"] });

const load = blocking(withContext(({ signal }, url: string) => fetch(url, { signal })));
export const response: Promise<Response> = load("https://a.example");
// @ts-expect-error: the context is not the caller's to give
load({}, "https://a.example");

new Sandbox({
  globals: { fetch: guardedFetch({ allow: (request) => request.headers.has("a"), fetch }) },
  errorFields: ["status"],
  onCall: ({ name, args, frame }) => console.log(name, args[0], frame?.line),
});
// @ts-expect-error: there is no default
guardedFetch({});

export const report: string = new ScriptError("Error", "").format({ colors: true });
