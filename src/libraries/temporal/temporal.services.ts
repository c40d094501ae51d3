/** Lets the host and `interfaceName` tell the instances of a class by its tag, like `defineInterface`, but changes nothing. */
export declare function registerInterface(prototype: object): void;
