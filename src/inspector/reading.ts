/**
 * Evaluation with `throwOnSideEffect`, which clients use for previews while someone types. It allows only what plainly has
 * no effect: variables, chains of data properties, literals, and operators on primitives. The text itself is never run.
 */

import type { Completion, DebugFrame, Debugger, Mirror } from "../index.ts";
import { prototypeOf } from "./objects.ts";

const MAX_LENGTH = 2000;
const MAX_STEPS = 100_000;
const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/u.source;
const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?n?(?![\w.$])/.source;
const STRING = /"[^"\\\n]*"|'[^'\\\n]*'/.source;

const token = (source: string): RegExp => new RegExp(`\\s*(?:${source})`, "uy");
const OPENING = token("[(!~]|\\+(?!\\+)|-(?!-)|typeof\\s");
const LITERAL = token(`${NUMBER}|${STRING}`);
const VARIABLE = token(`(${NAME})`);
const MEMBER = token(`\\??\\.(#?${NAME})|\\[\\s*(?:(\\d+)|(${STRING})|(${NAME}))\\s*\\]`);
const CLOSING = token("\\)");
/** No assignment passes, because an operand must follow. */
const OPERATOR = token("[=!]==?|\\*\\*|&&|\\|\\||\\?\\?|>>>?|<<|[<>]=?|\\+(?!\\+)|-(?!-)|[*/%&|^?:]");
const END = token("$");

/** Alone, these are whole statements. */
const STATEMENT = /^(debugger|return|yield|await|break|continue)$/;

class MayHaveEffects {}

function refuse(): never {
  throw new MayHaveEffects();
}

const isPrimitive = ({ type }: Mirror): boolean => type !== "object" && type !== "function";

/** Undefined if there is no such property. */
function dataProperty(object: Mirror, name: string): Mirror | undefined {
  if (/^(0|[1-9]\d*)$/.test(name)) {
    const [item] = object.kind === "array" || object.kind === "typedarray" ? object.items(Number(name), 1) : [];
    return item?.key.value === Number(name) ? item.value : refuse();
  }
  for (let holder: Mirror | undefined = object; holder !== undefined; ) {
    if (holder.kind === "proxy") refuse();
    const properties = holder.properties();
    const found = properties.find((each) => each.name === name && each.kind !== "internal" && !each.symbol);
    if (found !== undefined) return found.value ?? refuse();
    holder = prototypeOf(properties);
  }
  return undefined;
}

class Reader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly debug: Debugger,
    private readonly frame: number | undefined,
  ) {}

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match !== null) this.at = pattern.lastIndex;
    return match;
  }

  private value(text: string, frame?: number): Mirror {
    const completion = this.debug.evaluate(text, { frame });
    return "value" in completion ? completion.value : refuse();
  }

  private variable(name: string): Mirror {
    if (STATEMENT.test(name)) refuse();
    const frame: DebugFrame | undefined = this.frame === undefined ? undefined : this.debug.frames()[this.frame];
    const scopes = frame?.scopes() ?? this.debug.scopes();
    for (const { kind, variables, object } of scopes) {
      if (kind === "with") refuse();
      const variable = variables.find((each) => each.name === name);
      if (variable !== undefined) return variable.value ?? refuse();
      const found = object && dataProperty(object, name);
      if (found !== undefined) return found;
    }
    // A keyword such as `this` or `null`, or else an error.
    return this.value(name, this.frame);
  }

  private chain(): Mirror {
    let value = this.variable((this.take(VARIABLE) ?? refuse())[1]);
    for (let member = this.take(MEMBER); member !== null; member = this.take(MEMBER)) {
      const [, name, index, quoted, variable] = member;
      const key = variable === undefined ? undefined : this.variable(variable);
      if (key !== undefined && key.type !== "string" && key.type !== "number") refuse();
      const label = name ?? index ?? quoted?.slice(1, -1) ?? `${key?.value}`;
      if (label.startsWith("#") && name === undefined) refuse();
      if (value.type === "string" && label === "length") value = this.value(`${(value.value as string).length}`);
      else value = isPrimitive(value) ? refuse() : (dataProperty(value, label) ?? this.value("void 0"));
    }
    return value;
  }

  /** The operands that are no literals become the arguments of a function. */
  expression(): Completion {
    const operands: Mirror[] = [];
    let body = "";
    const copy = (pattern: RegExp): boolean => {
      const match = this.take(pattern);
      if (match !== null) body += ` ${match[0]}`;
      return match !== null;
    };
    let depth = 0;
    do {
      while (copy(OPENING)) if (body.endsWith("(")) depth++;
      if (!copy(LITERAL)) body += ` v[${operands.push(this.chain()) - 1}]`;
      while (copy(CLOSING)) if (--depth < 0) refuse();
    } while (copy(OPERATOR));
    if (this.take(END) === null) refuse();
    if (/^[\s(]*v\[0\][\s)]*$/.test(body) && depth === 0) return { value: operands[0] };
    if (!operands.every(isPrimitive)) refuse();
    return this.debug.call(this.value(`(...v) => (${body})`), undefined, operands, { limits: { steps: MAX_STEPS } });
  }

  /** Of apfl, only a name is read. */
  apflName(): Completion {
    const name = this.text.trim();
    const variables = this.debug
      .frames()
      [this.frame as number].scopes()
      .flatMap((scope) => scope.variables);
    return { value: variables.find((each) => each.name === name)?.value ?? refuse() };
  }
}

/** Undefined if the text might have an effect, or is not understood. */
export function readWithoutEffects(debug: Debugger, text: string, frame: number | undefined): Completion | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const reader = new Reader(text, debug, frame);
  try {
    const isApfl = frame !== undefined && debug.frames()[frame].source.language === "apfl";
    return isApfl ? reader.apflName() : reader.expression();
  } catch (error) {
    if (error instanceof MayHaveEffects) return undefined;
    throw error;
  }
}
