/** What the sandbox and the REPL need of apfl. */

export { apflVariable, builtinsOf, isBound } from "./builtins/operations/names.ts";
export { type Compiled, compileInput, compileInScopes } from "./compiler/index.ts";
export { describedScope } from "./compiler/scope.ts";
export { printTokens, printTree } from "./syntax/printing.ts";
export { tokenize } from "./syntax/tokenizer.ts";
