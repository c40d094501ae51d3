// biome-ignore lint/suspicious/noExplicitAny: Node's functions take arguments of many shapes, and check them as they run
export type Any = any;

export type Callback = (...args: Any[]) => Any;

/** An argument of options, before it has been checked. */
export type Options = Record<string, Any>;
