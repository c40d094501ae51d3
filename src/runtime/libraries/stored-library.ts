/** A pinned library in a snapshot: a list of its name, modules, globals and imports. Bytecode stays deflated. */

import { fromBase64, toBase64 } from "../../bytecode/stored/base64.ts";
import { damaged } from "../../bytecode/stored/format-error.ts";
import { type FieldType, field } from "../../heap/fields.ts";
import type { Library, LibraryModule } from "./library.ts";

const deflated = new WeakMap<object, Uint8Array>();

function bytesOf(module: { readonly bytecode: string }): Uint8Array {
  let bytes = deflated.get(module);
  if (bytes === undefined) {
    try {
      bytes = fromBase64(module.bytecode);
    } catch {
      // It stays damaged, which is an error only once a script loads it.
      bytes = new Uint8Array(0);
    }
    deflated.set(module, bytes);
  }
  return bytes;
}

/** Most are only ever stored again, so the base64 is made on demand. */
class RestoredModule {
  constructor(readonly bytes: Uint8Array) {}

  get bytecode(): string {
    return toBase64(this.bytes);
  }
}

const storedModule: FieldType<LibraryModule> = {
  describe: () => "text or binary",
  write(writer, module) {
    if (typeof module === "string") writer.text(module);
    else writer.binary(module instanceof RestoredModule ? module.bytes : bytesOf(module));
  },
  load: (data) => (typeof data === "string" ? data : new RestoredModule(field.binary.load(data))),
  copy: (_, module) => module,
};

const modulesType = field.map(field.text, storedModule);
const targetsType = field.map(field.text, field.text);

export const storedLibrary: FieldType<Library> = {
  describe: () => `[text, ${modulesType.describe()}, ${targetsType.describe()}, ${targetsType.describe()}]`,
  write(writer, { name, modules, globals = {}, imports = {} }) {
    writer.list(4);
    writer.text(name);
    modulesType.write(writer, new Map(Object.entries(modules)));
    for (const targets of [globals, imports]) targetsType.write(writer, new Map(Object.entries(targets)));
  },
  load(data) {
    if (!Array.isArray(data)) throw damaged("a library is not whole");
    const [name, modules, globals, imports] = data;
    return {
      name: field.text.load(name),
      modules: Object.fromEntries(modulesType.load(modules)),
      globals: Object.fromEntries(targetsType.load(globals)),
      imports: Object.fromEntries(targetsType.load(imports)),
    };
  },
  copy: (_, library) => library,
};
