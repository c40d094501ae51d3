/** What a script holds in the place of a link. */

import type { Cell } from "../../heap/cell.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import type { Native } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { closeObject } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Language } from "../types/options.ts";
import { apflCallsJavaScript, apflWaitsForPromise, javaScriptCallsApfl } from "./crossing.ts";
import { apflCallsHost, javaScriptCallsHost } from "./host-calls.ts";
import { type Link, LinkKind } from "./link.ts";

const LONGEST_NAME = 256;

/** Undefined for a token. */
function nativeOf(kind: LinkKind, language: Language): Native | undefined {
  switch (kind) {
    case LinkKind.Opaque:
    case LinkKind.JavaScriptToken:
    case LinkKind.ApflToken:
      return undefined;
    case LinkKind.Promise:
      return apflWaitsForPromise;
    case LinkKind.JavaScriptFunction:
      return apflCallsJavaScript;
    case LinkKind.ApflFunction:
      return javaScriptCallsApfl;
    default:
      return language === "apfl" ? apflCallsHost : javaScriptCallsHost;
  }
}

function makeFace(realm: Realm, link: Link, language: Language): Cell {
  const native = nativeOf(link.kind, language);
  if (native !== undefined) {
    const length = typeof link.host === "function" ? Number(link.host.length) : 0;
    return makeNativeClosure(realm, native, link, length, `${link.name}`.slice(0, LONGEST_NAME));
  }
  if (language === "apfl") return link;
  const token = makeObject(realm, realm.objectPrototype, link);
  closeObject(realm.meter, token);
  return token;
}

export function faceOf(realm: Realm, link: Link, language: Language): Cell {
  link[language] ??= makeFace(realm, link, language);
  return link[language];
}
