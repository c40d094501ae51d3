import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { Dict } from "../../../objects/apfl/dict.ts";
import { emptyDict } from "../../../objects/apfl/dict-edits.ts";
import { arrayBytes, emptyList, List } from "../../../objects/apfl/list.ts";
import type { RunScope } from "../../../objects/js/realm/host.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState } from "../../../objects/js/realm/realm-state.ts";

/** A module's key is its name, `'path :: path` for one of the host's or a file, or `[name referrer]` for a fallback. */
export class Modules implements Cell {
  mark = 0;
  /** The keys of the modules that are running, outermost first. */
  loading: Value[] = [];
  /** The run of each. No snapshot holds it. */
  scopes: (RunScope | undefined)[] = [];

  constructor(
    public loaded: Dict,
    /** Those that `add-searcher` has added. */
    public searchers: List,
  ) {}

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word + arrayBytes(this.loading.length);
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.loading);
    tracer.value(this.loaded);
    tracer.value(this.searchers);
  }
}
registerCell(
  "ApflModules",
  Modules,
  () => new Modules(blank, blank),
  () => ({
    loading: field.values,
    loaded: field.cell(Dict),
    searchers: field.cell(List),
  }),
);

export const modulesState = defineState(
  "apflModules",
  Modules,
  ({ meter }) => new Modules(emptyDict(meter), emptyList(meter)),
);

export const modulesOf = (realm: Realm): Modules => realm.state(modulesState);
