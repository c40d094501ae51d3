import { UNSET } from "../../../bytecode/code.ts";
import { FORMAT_VERSION } from "../../../bytecode/stored/envelope.ts";
import { blank, type Cell, type Slot, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { makeError, Thrown } from "../errors/errors.ts";
import { arrayBehaviour } from "../kinds/array.ts";
import type { Executable } from "../kinds/executable.ts";
import { ordinary } from "../kinds/ordinary.ts";
import { becomeBuiltin } from "../library/intrinsics.ts";
import type { Native } from "../library/library.ts";
import { JsObject, NO_ELEMENTS } from "../model/object.ts";
import { Attribute, PROPERTY_BYTES, Property } from "../model/property.ts";
import type { Dictionary, Shape } from "../model/shape.ts";
import { usePrototype } from "../model/storage.ts";
import { finishObject } from "../model/stored-object.ts";
import { retire } from "../model/watching.ts";
import type { Evidence } from "./pristine.ts";
import { type RealmState, realmStates } from "./realm-state.ts";
import type { Runtime } from "./runtime.ts";

/** Stands for the built-ins that a realm may make, which are not counted one by one. */
const FURTHER_REALM_BYTES = 2 ** 17;

export class Realm implements Cell {
  mark = 0;
  /** The version of the format whose release made the realm. It has only the built-ins of that release. */
  level = FORMAT_VERSION;
  runtime: Runtime = blank;
  meter: Meter = blank;
  global: JsObject = blank;
  objectPrototype: JsObject = blank;
  objectShape: Shape = blank;
  arrayShape: Shape = blank;
  /** JavaScript's top-level `let`, `const` and `class`. UNSET until initialised; a constant is not Writable. */
  readonly lexicals = new Map<string, Property>();
  /** apfl's top scope. An UNSET entry is no variable. */
  readonly top = new Map<string, Property>();
  readonly intrinsics = new Map<string, JsObject>();
  private readonly states = new Map<string, Cell>();
  /** Those of the states that want to hear of a run's end, as of when there were so many in all. */
  private runEndListeners: RealmState<Cell>[] = [];
  private statesListened = 0;

  // Caches.
  readonly templateShapes: (Shape | undefined)[] = [];
  readonly evidence: (Evidence | undefined)[] = [];
  closureExecutables: Map<Native, Executable> | undefined = undefined;
  private latestKind: RealmState<Cell> | undefined = undefined;
  private latestState: Cell | undefined = undefined;

  static create(runtime: Runtime): Realm {
    const realm = new Realm();
    realm.runtime = runtime;
    realm.restored();
    return realm;
  }

  /** A built-in object by its name in the library, such as "Array.prototype" or "Array.prototype.map". */
  intrinsic(name: string): JsObject {
    let object = this.intrinsics.get(name);
    if (object === undefined) {
      object = new JsObject(blank, NO_ELEMENTS);
      becomeBuiltin(this, name, object);
      this.intrinsics.set(name, object);
    } else finishObject(object);
    return object;
  }

  state<T extends Cell>(kind: RealmState<T>): T {
    if (kind === this.latestKind) return this.latestState as T;
    let state = this.states.get(kind.name) as T | undefined;
    if (state === undefined) {
      state = kind.make(this);
      this.states.set(kind.name, state);
    }
    this.latestKind = kind;
    this.latestState = state;
    return state;
  }

  /** The state, if it has been made. */
  stateIfAny<T extends Cell>({ name }: RealmState<T>): T | undefined {
    return this.states.get(name) as T | undefined;
  }

  notifyRunEnd(): void {
    const { states } = this;
    if (this.statesListened !== states.size) {
      this.runEndListeners = [...states.keys()].map((name) => realmStates.find(name)).filter((kind) => kind.onRunEnd);
      this.statesListened = states.size;
    }
    for (const kind of this.runEndListeners) kind.onRunEnd?.(this, this.state(kind));
  }

  /** Declares a top-level lexical variable, which hides a property of the global object. */
  declareLexical(name: string, writable: boolean): Property {
    const variable = new Property(UNSET, writable ? Attribute.Writable : Attribute.None);
    this.meter.allocate(PROPERTY_BYTES + name.length);
    this.lexicals.set(name, variable);
    retire((this.global.shape.dictionary as Dictionary).properties, name);
    return variable;
  }

  /** The variable of apfl's top scope, which is UNSET if it has not been set. */
  topVariable(name: string): Property {
    let variable = this.top.get(name);
    if (variable === undefined) {
      variable = new Property(UNSET, Attribute.Writable);
      this.meter.allocate(PROPERTY_BYTES + name.length);
      this.top.set(name, variable);
    }
    return variable;
  }

  /** `kind` names an error constructor. */
  error(kind: string, message: string): Thrown {
    return new Thrown(makeError(this, kind, message));
  }

  typeError(message: string): Thrown {
    return this.error("TypeError", message);
  }

  rangeError(message: string): Thrown {
    return this.error("RangeError", message);
  }

  referenceError(message: string): Thrown {
    return this.error("ReferenceError", message);
  }

  syntaxError(message: string): Thrown {
    return this.error("SyntaxError", message);
  }

  bytes(): number {
    const variables = (this.lexicals.size + this.top.size) * PROPERTY_BYTES;
    return variables + (this.runtime.realm === this ? 0 : FURTHER_REALM_BYTES);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.runtime);
    for (const object of this.intrinsics.values()) tracer.value(object);
    for (const variables of [this.lexicals, this.top]) {
      for (const [name, { value }] of variables) {
        tracer.value(name);
        tracer.value(value);
      }
    }
    for (const state of this.states.values()) tracer.value(state);
    tracer.values(this.templateShapes);
    for (const executable of this.closureExecutables?.values() ?? []) tracer.value(executable);
  }

  restored(): void {
    for (const [name, state] of this.states) {
      if (!(state instanceof realmStates.find(name).type)) throw new Error("A realm's state is of the wrong kind");
    }
    this.meter = this.runtime.meter;
    this.runtime.hasSeveralRealms ||= this.runtime.realm !== blank && this.runtime.realm !== this;
    this.objectPrototype = this.intrinsic("Object.prototype");
    this.objectShape = usePrototype(this, this.objectPrototype, ordinary);
    this.arrayShape = usePrototype(this, this.intrinsic("Array.prototype"), arrayBehaviour);
    this.global = this.intrinsic("globalThis");
  }
}
registerCell(
  "Realm",
  Realm,
  () => new Realm(),
  () => ({
    runtime: field.value,
    level: field.number,
    intrinsics: field.map(field.text, field.cell(JsObject)),
    lexicals: variablesField("lexicals"),
    top: variablesField("top"),
    states: field.map(field.text, field.value),
  }),
);

/** Rows of a name, a value and attributes. */
const variablesField = (scope: "lexicals" | "top") =>
  field.computed(
    field.values,
    (realm: Realm) => {
      const rows: Slot[] = [];
      for (const [name, { value, attributes }] of realm[scope]) rows.push(name, value, attributes);
      return rows;
    },
    (realm, rows) => {
      for (let i = 0; i < rows.length; i += 3) {
        const [name, value, attributes] = rows.slice(i, i + 3);
        if (typeof name !== "string" || typeof attributes !== "number") throw new Error("A variable is malformed");
        realm[scope].set(name, new Property(value, attributes));
      }
    },
  );
