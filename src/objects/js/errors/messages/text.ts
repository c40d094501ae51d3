import { defineMessages } from "./catalogue.ts";

/** The messages of String, RegExp, JSON and the functions that encode text. */
export const textMessages = defineMessages({
  invalidCodePoint: (value: number) => `Invalid code point ${value}`,
  invalidRepeatCount: (value: number) => `Invalid count value: ${value}`,
  invalidNormalForm: (form: string) => `The normalization form should be one of NFC, NFD, NFKC, NFKD, not ${form}`,
  tooManyMarks: (most: number) => `The text has more than ${most} combining characters in a row`,
  regExpArgument: (method: string) => `First argument to ${method} must not be a regular expression`,
  needsGlobalRegExp: (method: string) => `${method} called with a non-global RegExp argument`,
  needsString: (method: string, what: string) => `${method} needs a string, not ${what}`,
  badExecResult: (what: string) => `exec returned ${what}, which is neither an object nor null`,
  flagsWithRegExp: () => "Cannot supply flags when compiling one RegExp from another",
  jsonEnded: () => "Unexpected end of JSON input",
  jsonUnexpected: (found: string, wanted: string, position: number, line: number, column: number) =>
    `Unexpected token ${found} in JSON at position ${position} (line ${line} column ${column}): expected ${wanted}`,
  jsonCycle: (key: string) => `Converting circular structure to JSON: property '${key}' closes the circle`,
  jsonBigInt: () => "Do not know how to serialize a BigInt",
  invalidRawJson: (what: string) => `JSON.rawJSON needs the text of a primitive with no space around it, not ${what}`,
  malformedUri: () => "URI malformed",
  missingArgument: (method: string) => `${method} needs an argument`,
  notLatin1: () => "btoa: the string has characters outside of the Latin1 range",
  notBase64: () => "atob: the string is not correctly encoded",
  unknownEncoding: (label: string) => `The encoding ${label} is not supported`,
  cannotStream: (encoding: string) => `The encoding ${encoding} cannot be decoded with { stream: true }`,
  undecodable: (encoding: string) => `The encoded data was not valid for encoding ${encoding}`,
  needsBytes: (method: string, wanted: string, what: string) => `${method} needs ${wanted}, not ${what}`,
});
