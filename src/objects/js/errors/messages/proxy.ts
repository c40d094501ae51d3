import { defineMessages } from "./catalogue.ts";

export const proxyMessages = defineMessages({
  proxyNeedsObjects: () => "Cannot create proxy with a non-object as target or handler",
  proxyRevoked: (trap: string) => `Cannot perform '${trap}' on a proxy that has been revoked`,
  trapRefused: (trap: string, key: string) => `'${trap}' on proxy: trap returned falsish for property '${key}'`,
  trapResult: (trap: string, what: string, wanted: string) =>
    `'${trap}' on proxy: trap returned ${what}, not ${wanted}`,
  trapDuplicateKey: (key: string) => `'ownKeys' on proxy: trap returned duplicate entries of '${key}'`,
  trapAgainstProperty: (trap: string, key: string) =>
    `'${trap}' on proxy: the trap's answer for property '${key}' contradicts what the target has fixed about it`,
  trapAgainstTarget: (trap: string) =>
    `'${trap}' on proxy: the trap's answer does not reflect whether the target is extensible, or what it has fixed`,
});
