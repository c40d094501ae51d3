/** The constructors of generator functions, async functions and async generator functions. */

import { defineConstructor, link, type Members, tag } from "../../../objects/js/library/library.ts";
import { Attribute } from "../../../objects/js/model/property.ts";

function defineFunctionKind(name: string, instancePrototype?: string): void {
  defineConstructor(name, () => {
    const members: Members = { constructor: link(name, Attribute.Configurable) };
    if (instancePrototype !== undefined) members.prototype = link(instancePrototype, Attribute.Configurable);
    members["@@toStringTag"] = tag(name);
    return {
      length: 1,
      parent: "Function",
      body: `construct${name}`,
      prototype: { parent: "Function.prototype", members },
    };
  });
}

// https://tc39.es/ecma262/#sec-generatorfunction-objects
defineFunctionKind("GeneratorFunction", "GeneratorPrototype");
// https://tc39.es/ecma262/#sec-asyncgeneratorfunction-objects
defineFunctionKind("AsyncGeneratorFunction", "AsyncGeneratorPrototype");
// https://tc39.es/ecma262/#sec-async-function-objects
defineFunctionKind("AsyncFunction");
