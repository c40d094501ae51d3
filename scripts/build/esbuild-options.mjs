import { BuildError, read, root } from "./files.mjs";

/** `Op` is derived from the opcode table at run time. As an enum, each `Op.Name` becomes a literal in the bundle. */
const literalOpcodes = {
  name: "literal-opcodes",
  setup(build) {
    build.onLoad({ filter: /bytecode[\\/]opcodes\.ts$/ }, () => {
      const text = read("src/bytecode/opcodes.ts");
      const members = [...text.matchAll(/^ {2}(\w+): \{\s*code: (\d+)/gm)].map(([, name, code]) => `${name} = ${code}`);
      const contents = text.replace(/^export const Op = .*?^\};$/ms, `export enum Op { ${members.join(", ")} }`);
      if (contents === text) throw new BuildError("src/bytecode/opcodes.ts: found no `export const Op` to replace");
      return { contents, loader: "ts" };
    });
  },
};

export const esbuildOptions = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  external: ["node:*"],
  target: "es2022",
  // Inlines constants across modules.
  minifySyntax: true,
  preserveSymlinks: true,
  write: false,
  logLevel: "warning",
  plugins: [literalOpcodes],
};
