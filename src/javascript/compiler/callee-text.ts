import type { Source } from "../../bytecode/code.ts";

const LONGEST = 80;
const NAME = String.raw`#?[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const GROUP = String.raw`\((?:[^()]|\([^()]*\))*\)|\[[^[\]]*\]`;

/**
 * The callee of the call at a source offset, such as `user.greet`, for the message when it cannot be called. A call
 * points at the last name of its callee or just behind it, and a construction at its `new`.
 */
export function calleeText({ text }: Source, offset: number): string | undefined {
  const after = text.slice(offset, offset + LONGEST);
  const constructed = new RegExp(String.raw`^new\s+(${NAME}(?:\.${NAME})*)`, "u").exec(after);
  if (constructed !== null) return constructed[1];
  const name = new RegExp(`^${NAME}`, "u").exec(after)?.[0] ?? "";
  const upToEnd = text.slice(Math.max(0, offset - LONGEST), offset) + name;
  const path = new RegExp(String.raw`${NAME}(?:\s*\??\.${NAME}|(?:\?\.)?(?:${GROUP}))*$`, "u").exec(upToEnd)?.[0];
  return path?.replace(/\s+(?=\??\.)/g, "").replace(/\((?:[^()]|\([^()]*\))+\)/g, "(...)");
}
