/** CommonJS source. The other form is what Cordon's build makes of the package's own libraries. */
export type LibraryModule = string | { readonly bytecode: string };

/**
 * Guest code that scripts get as globals and modules. Each of its modules runs when a script first needs it.
 * A *target* is a module's id, which stands for its exports, or `"id#name"` for one of them.
 */
export interface Library {
  /** `restore` asks for a library by it. */
  readonly name: string;
  /** By id. Only library code can load one by its id. Use one object for all sandboxes: compiled code is kept with it. */
  readonly modules: Readonly<Record<string, LibraryModule>>;
  /** The target of each global that it adds. */
  readonly globals?: Readonly<Record<string, string>>;
  /** The target of each specifier that scripts can import or require. */
  readonly imports?: Readonly<Record<string, string>>;
  /** What its modules can ask for with `hostData`. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** How its classes cross the border, by the tag that `defineInterface` gives each. */
  readonly crossings?: Readonly<Record<string, Crossing>>;
  /** Gives scripts `require`, `module`, `exports`, `__filename` and `__dirname`. */
  readonly commonjs?: boolean;
}

/**
 * How the instances of one class cross as the other side's own kind. One side's `pack` gives data that can cross, and the
 * other's `unpack` makes an instance of the copy. Leave out the functions of a direction that you do not need.
 */
export interface Crossing {
  /** The guest's half: an object with a `pack` and an `unpack` of its own. */
  readonly target: string;
  /** Whether an object of the host is of this class. */
  accepts?(value: object): boolean;
  // biome-ignore lint/suspicious/noExplicitAny: it is what `accepts` has accepted
  pack?(value: any): unknown;
  /** A script can tamper with the data. */
  // biome-ignore lint/suspicious/noExplicitAny: it has no static type
  unpack?(data: any): unknown;
}

/** @internal */
export const isLibraryModule = (value: unknown): value is LibraryModule =>
  typeof value === "string" || typeof (value as { bytecode?: unknown } | null | undefined)?.bytecode === "string";
