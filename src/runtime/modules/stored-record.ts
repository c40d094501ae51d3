/** The form of a ModuleRecord in programs and snapshots: JSON, checked when it is read. */

import { damaged } from "../../bytecode/stored/format-error.ts";
import type { ModuleRecord } from "./module-record.ts";

export function recordToText(record: ModuleRecord): string {
  const { awaits, linkCount, requests, imports, localExports, indirectExports, starExports } = record;
  return JSON.stringify({ awaits, linkCount, requests, imports, localExports, indirectExports, starExports });
}

export function recordFromText(text: string): ModuleRecord {
  try {
    const record: ModuleRecord = JSON.parse(text);
    if (isSound(record)) return record;
  } catch {
    // Text that is no JSON, or lacks one of the lists, is refused below.
  }
  throw damaged("a module's imports and exports are malformed");
}

const isName = (value: unknown): boolean => typeof value === "string";
const isBelow = (value: number, count: number): boolean => Number.isInteger(value) && value >= 0 && value < count;

function isSound(record: ModuleRecord): boolean {
  const { linkCount, requests, imports, localExports } = record;
  const isRequest = (index: number): boolean => isBelow(index, requests.length);
  const isImport = ({ request, importName, offset }: { request: number; importName: unknown; offset: number }) =>
    isRequest(request) && (importName === null || isName(importName)) && isBelow(offset, Infinity);
  return (
    typeof record.awaits === "boolean" &&
    isBelow(linkCount, imports.length + localExports.length + 1) &&
    requests.every(
      ({ specifier, attributes, offset }) =>
        isName(specifier) &&
        attributes.every((pair) => isName(pair[0]) && isName(pair[1])) &&
        isBelow(offset, Infinity),
    ) &&
    imports.every((entry) => isImport(entry) && isBelow(entry.link, linkCount)) &&
    localExports.every(({ exportName, link }) => isName(exportName) && isBelow(link, linkCount)) &&
    localExports.every(({ onlyWith }) => onlyWith === undefined || isName(imports[onlyWith].importName)) &&
    record.indirectExports.every((entry) => isImport(entry) && isName(entry.exportName)) &&
    record.starExports.every(isRequest)
  );
}
