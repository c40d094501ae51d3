import { Bytes, type Cell, type Tracer, type Value } from "./cell.ts";
import { field, registerCell } from "./fields.ts";
import type { Meter } from "./meter.ts";
import type { GuestString } from "./strings.ts";

export const enum SymbolKind {
  Unique,
  /** From `Symbol.for`. */
  Registered,
  /** Shared by all sandboxes, and stored by name. */
  WellKnown,
  /** The key of a class's private member. No reflection and no proxy sees it. */
  Private,
}

const SYMBOL_BYTES = Bytes.Cell + 2 * Bytes.Word;

/** A symbol of either language. */
export class GuestSymbol implements Cell {
  mark = 0;

  constructor(
    public description: GuestString | undefined,
    public kind: SymbolKind,
  ) {}

  bytes(): number {
    return this.kind === SymbolKind.WellKnown ? 0 : SYMBOL_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    if (this.kind !== SymbolKind.WellKnown) tracer.value(this.description);
  }
}
registerCell(
  "Symbol",
  GuestSymbol,
  () => new GuestSymbol(undefined, SymbolKind.Unique),
  () => ({
    description: field.value,
    kind: field.number,
  }),
);

export function makeSymbol(meter: Meter, description: GuestString | undefined, kind: SymbolKind): GuestSymbol {
  meter.allocate(SYMBOL_BYTES);
  return new GuestSymbol(description, kind);
}

export const isPrivateSymbol = (key: Value): boolean => key instanceof GuestSymbol && key.kind === SymbolKind.Private;

const wellKnownNames = [
  "asyncDispose",
  "asyncIterator",
  "dispose",
  "hasInstance",
  "isConcatSpreadable",
  "iterator",
  "match",
  "matchAll",
  "replace",
  "search",
  "species",
  "split",
  "toPrimitive",
  "toStringTag",
  "unscopables",
] as const;

export type WellKnownName = (typeof wellKnownNames)[number];

export const symbols = Object.fromEntries(
  wellKnownNames.map((name) => [name, new GuestSymbol(`Symbol.${name}`, SymbolKind.WellKnown)]),
) as Readonly<Record<WellKnownName, GuestSymbol>>;
