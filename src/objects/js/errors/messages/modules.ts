import { defineMessages } from "./catalogue.ts";

export const messages = defineMessages({
  moduleMissing: (name: string, referrer: string) =>
    `Cannot find module '${name}'${referrer && ` imported from ${referrer}`}`,
  moduleNameTooLong: (most: number) => `The name of a module can have at most ${most} characters`,
  moduleAttribute: (key: string) => `Import attribute '${key}' is not supported`,
  moduleAttributeValue: (key: string, what: string) => `Import attribute '${key}' must be a string, not ${what}`,
  moduleType: (type: string) => `Import attribute type '${type}' is not supported: only 'json', 'text' and 'bytes' are`,
  moduleNotJson: (name: string) => `Module '${name}' is not of type 'json'`,
  moduleBadJson: (name: string, problem: string) => `${name}: ${problem}`,
  moduleNoExport: (name: string, exported: string) =>
    `The requested module '${name}' does not provide an export named '${exported}'`,
  moduleAmbiguousExport: (name: string, exported: string) =>
    `The requested module '${name}' contains conflicting star exports for name '${exported}'`,
  moduleNoSource: (name: string) => `The requested module '${name}' has no source object: only WebAssembly has one`,
  moduleNotReady: (name: string, obstacle: string) =>
    `The deferred module '${name}' cannot run now, since '${obstacle}' has not finished`,
  requireArgument: (what: string) => `The name of a module must be a string that is not empty, not ${what}`,
  requireAsync: (name: string, obstacle: string) =>
    `Cannot require '${name}', since '${obstacle}' uses await at its top level. Use import() instead`,
  requireCycle: (name: string, obstacle: string) =>
    `Cannot require the ES module '${name}' in a cycle: '${obstacle}' is still running`,
  moduleAbandoned: (name: string) => `Module '${name}' was stopped before it had finished`,
});
