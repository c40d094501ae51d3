import { defineMessages } from "./catalogue.ts";

export const messages = defineMessages({
  libraryModuleMissing: (id: string) => `No library has the module '${id}'`,
  libraryExportMissing: (id: string, name: string) => `The library module '${id}' has not exported '${name}'`,
  libraryGlobalGone: (name: string) => `${name} is not in the version of its library that this sandbox uses`,
  libraryDamaged: (id: string) => `The bytecode of the library module '${id}' is damaged, or of another release`,
  librarySyntax: (id: string, line: number, problem: string) =>
    `${problem} in the library module '${id}', line ${line}`,
  serviceArgument: (service: string, wanted: string, what: string) => `${service} needs ${wanted}, not ${what}`,
});
