import { toName } from "./arguments.ts";
import { defineService, hostResult, type Service, type ServiceBody, serviceMethods } from "./service.ts";

const displayNames: Service<"DisplayNames"> = {
  name: "DisplayNames",
  options: "localeMatcher style type fallback languageDisplay",
  needsObject: true,
};

const nameOf: ServiceBody<"DisplayNames"> = (realm, host, given) => {
  const code = toName(realm, given);
  return hostResult(realm, () => host.of(code));
};

// https://tc39.es/ecma402/#intl-displaynames-objects
defineService(displayNames, () => serviceMethods(displayNames, { of: [1, nameOf] }));
