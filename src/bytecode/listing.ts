import { type Code, type Constant, HANDLER_ROW, sourceOffsetAt, UNSET, withNested } from "./code.ts";
import { forEachOperand, opcodeOf, opNames, Role, sizeAt } from "./opcodes.ts";
import { placeOf } from "./source.ts";

const formNames = ["function", "method", "generator", "async", "async generator", "class", "derived class"];
const LONGEST_SHOWN = 60;
const OPCODE_WIDTH = 20;

/** The bytecode of a function and of all those in it, as text for people. */
export function listing(root: Code): string {
  const numbers = new Map([...withNested(root)].map((code, number) => [code, number]));
  const lines: string[] = [];
  for (const code of numbers.keys()) {
    if (code !== root) lines.push("");
    lines.push(heading(code, numbers));
    listInstructions(code, numbers, lines);
    for (let row = 0; row < code.handlers.length; row += HANDLER_ROW) {
      const [start, end, target, register] = code.handlers.slice(row, row + HANDLER_ROW);
      lines.push(`  catch from @${start} to @${end}: r${register}, @${target}`);
    }
  }
  return lines.join("\n");
}

const labelOf = (code: Code, numbers: Map<Code, number>): string => `#${numbers.get(code)} ${code.name}`.trimEnd();

function heading(code: Code, numbers: Map<Code, number>): string {
  const { line, column } = placeOf(code.source, code.start);
  const traits = [
    code.source.language === "apfl" ? "function" : `${code.strict ? "strict " : ""}${formNames[code.form]}`,
    `parameters: ${code.parameterCount}${code.restFrom < 0 ? "" : ` and the rest from ${code.restFrom}`}`,
    `registers: ${code.registerCount}`,
  ];
  return `${labelOf(code, numbers)} (${code.source.filename}:${line}:${column}) ${traits.join(", ")}`;
}

/** Each row holds the source line if it changed, the offset, the opcode and the operands. */
function listInstructions(code: Code, numbers: Map<Code, number>, lines: string[]): void {
  const { instructions } = code;
  let previousLine = 0;
  for (let offset = 0; offset < instructions.length; offset += sizeAt(instructions, offset)) {
    const { operands, list } = opcodeOf[instructions[offset]];
    const fixed: string[] = [];
    const listed: string[] = [];
    forEachOperand(instructions, offset, (role, at) => {
      if (role === Role.Site) return;
      (at > offset + operands.length ? listed : fixed).push(showOperand(code, role, instructions[at], numbers));
    });
    if (list !== undefined) fixed.push(`(${listed.join(", ")})`);
    const { line } = placeOf(code.source, sourceOffsetAt(code, offset));
    const margin = String(line === previousLine ? "" : line).padStart(5) + `@${offset}`.padStart(7);
    lines.push(`${margin}  ${opNames[instructions[offset]].padEnd(OPCODE_WIDTH)} ${fixed.join(", ")}`);
    previousLine = line;
  }
}

function showOperand(code: Code, role: Role, operand: number, numbers: Map<Code, number>): string {
  if (role === Role.Count) return String(operand);
  if (role === Role.Target) return `@${operand}`;
  if (role === Role.Function) return labelOf(code.functions[operand], numbers);
  return operand < 0 ? showConstant(code.constants[~operand]) : `r${operand}`;
}

function showConstant(constant: Constant): string {
  if (constant === UNSET) return "unset";
  if (typeof constant === "bigint") return `${constant}n`;
  if (typeof constant !== "string") return Object.is(constant, -0) ? "-0" : String(constant);
  return JSON.stringify(constant.length > LONGEST_SHOWN ? `${constant.slice(0, LONGEST_SHOWN)}…` : constant);
}
