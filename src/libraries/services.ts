/** The types of the natives that library code has. The build turns an import of this file into one of "cordon:library". */

/** The exports of a library's module, by its id. Unlike an `import`, it loads the module only when it is called. */
export declare function load<Exports>(id: string): Exports;

/** A copy of one field of a library's `data`. */
export declare function hostData<T>(library: string, key: string): T;

/** Fills the array from the host's secure source, or from a repeatable one if the sandbox has a `seed`. */
export declare function fillRandom<T extends ArrayBufferView>(array: T): T;

/** Makes a class's members enumerable, as Web IDL has them, and tags it: by default with its name. */
export declare function defineInterface<Class extends { prototype: object }>(maker: Class, tag?: string): Class;

/** The tag of the nearest class of the object that has gone through `defineInterface`. Unlike `instanceof`, it loads nothing. */
export declare function interfaceName(object: unknown): string | undefined;
