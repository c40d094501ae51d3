import { type Source, withNested } from "../../bytecode/code.ts";
import { unlimited } from "../../bytecode/source.ts";
import { encodeCode } from "../../bytecode/stored/code-writer.ts";
import { compileScript } from "./index.ts";

/** The bytecode of a script whose value is the module's function. It keeps no text and no positions. */
export function compileLibraryModule(id: string, body: string): Uint8Array {
  const text = `(function (require, module, exports) {${body}\n})`;
  const source = { filename: id, text, language: "javascript", builtin: false } satisfies Source;
  const code = compileScript(source, "script", unlimited);
  withNested(code);
  // Only now, because the compiler reads the source of a built-in as the dialect of `.guest.ts` files.
  Object.assign(source, { builtin: true });
  return encodeCode(code);
}
