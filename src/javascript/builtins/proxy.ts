import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { makeProxy } from "../../objects/js/kinds/proxy.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import {
  constructs,
  defineClosure,
  defineConstructor,
  defineGlobals,
  link,
  method,
} from "../../objects/js/library/library.ts";
import { defineTemplate, instantiate } from "../../objects/js/model/create.ts";

const revocable = defineTemplate("Object.prototype", ["proxy", "revoke"]);

const revokeProxy = defineClosure("revokeProxy", (_realm, _receiver, _args, callee) => {
  const data = proxyDataOf(callee.s0);
  if (data !== undefined) data.target = data.handler = undefined;
  callee.s0 = undefined;
  return undefined;
});

// https://tc39.es/ecma262/#sec-proxy-objects
defineConstructor("Proxy", () => ({
  length: 2,
  body: constructs((realm, _newTarget, target, handler) => makeProxy(realm, target, handler)),
  members: {
    revocable: method(2, (realm, _receiver, target, handler) => {
      const proxy = makeProxy(realm, target, handler);
      return instantiate(realm, revocable, undefined, proxy, makeNativeClosure(realm, revokeProxy, proxy));
    }),
  },
}));

defineGlobals(() => ({ Proxy: link("Proxy") }));
