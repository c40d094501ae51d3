import { defineMessages } from "./catalogue.ts";

/** The messages of ShadowRealm. */
export const realmMessages = defineMessages({
  shadowArgument: (method: string, what: string) => `ShadowRealm.prototype.${method} needs a string, not ${what}`,
  shadowValue: (what: string) => `Only primitives and functions can pass between realms, not ${what}`,
  shadowThrew: (what: string) => `Code in another realm threw ${what}`,
  shadowExport: (specifier: string, name: string) => `The module ${specifier} has no export named ${name}`,
});
