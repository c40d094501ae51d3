/** Chains of member accesses and calls, such as `a.b?.[c](d).e`. They compile in a loop, whatever their length. */

import type { Block } from "../../../../bytecode/block.ts";
import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type {
  AnyNode,
  CallExpression,
  ChainExpression,
  MemberExpression,
  TaggedTemplateExpression,
} from "../../parse/tree.ts";
import { NONE, referenceOf } from "../../scopes/scope.ts";
import { builtinCall, isBuiltinCall } from "../builtin-forms.ts";
import type { Emitter } from "../emitter.ts";
import { isLazyArguments, peekArgument } from "../functions/arguments.ts";
import { memberPlace, readPlace, superPlace } from "../places.ts";
import { findHolder, readFromHolder } from "../variables.ts";
import { call, superCall } from "./calls.ts";
import { value } from "./expressions.ts";

type Link = MemberExpression | CallExpression | TaggedTemplateExpression;

/** A value, with the `this` for calling it. */
export interface Callable {
  value: Operand;
  receiver: Operand;
}

export const chain = (g: Emitter, last: Link, hint: number): Operand => follow(g, last, hint, undefined, NONE).value;

/** An expression that is called later, as a decorator is. */
export function callable(g: Emitter, node: AnyNode): Callable {
  return follow(g, node, NONE, undefined, node.end);
}

/** If the chain's value is called, `calledUntil` is the source offset at which that call ends. */
export function optionalChain(g: Emitter, node: ChainExpression, hint: number, calledUntil = NONE): Callable {
  const result = hint === NONE ? g.register() : hint;
  const receiver = calledUntil === NONE ? NONE : g.register();
  const mark = g.nextRegister;
  const missing = g.block();
  const end = follow(g, node.expression, result, missing, calledUntil);
  g.move(result, end.value);
  if (receiver !== NONE) g.move(receiver, end.receiver);
  g.aside(missing, () => {
    g.move(result, g.undefined);
    if (receiver !== NONE) g.move(receiver, g.undefined);
  });
  g.nextRegister = mark;
  return { value: result, receiver };
}

/** What a plain link goes on in. Undefined for any other node. */
function beforeLink(g: Emitter, node: AnyNode): AnyNode | undefined {
  switch (node.type) {
    case "MemberExpression": {
      const { object } = node;
      return object.type === "Super" || (node.computed && isLazyArguments(g, object)) ? undefined : object;
    }
    case "CallExpression": {
      const { callee } = node;
      return callee.type === "Super" || isBuiltinCall(g, node) ? undefined : callee;
    }
    case "TaggedTemplateExpression":
      return node.tag;
    default:
      return undefined;
  }
}

function follow(g: Emitter, last: AnyNode, hint: number, missing: Block | undefined, calledUntil: number): Callable {
  const mark = g.nextRegister;
  const { links } = g.unit.analysis;
  const floor = links.length;
  let base = last;
  for (let before = beforeLink(g, base); before !== undefined; before = beforeLink(g, base)) {
    links.push(base);
    base = before;
  }

  const isWhole = links.length === floor;
  const current = begin(g, base, isWhole ? hint : NONE, isWhole ? calledUntil : nextCallEnd(links));
  for (let from = base.end; links.length > floor; ) {
    const link = links.pop() as Link;
    const isLast = links.length === floor;
    const until = isLast ? calledUntil : nextCallEnd(links);
    const linkHint = isLast ? hint : NONE;
    const { end } = link;
    if (link.type === "MemberExpression") {
      if (link.optional) g.jumpIf(Op.JumpIfNullish, current.value, missing as Block);
      current.receiver = g.hold(current.value, from, Math.max(end, until));
      const place = memberPlace(g, link, current.receiver, end);
      current.value = readPlace(g, place, until === NONE ? g.result(mark, linkHint) : NONE);
    } else {
      if (link.type === "CallExpression" && link.optional) g.jumpIf(Op.JumpIfNullish, current.value, missing as Block);
      current.value = g.hold(current.value, from, end);
      current.value = call(g, link, current, mark, linkHint);
      if (until !== NONE) current.receiver = g.undefined;
    }
    from = end;
  }
  return current;
}

/** Where the next link ends, if it is a call. */
function nextCallEnd(links: readonly AnyNode[]): number {
  const { type, end } = links[links.length - 1];
  return type === "MemberExpression" ? NONE : end;
}

function begin(g: Emitter, base: AnyNode, hint: number, calledUntil: number): Callable {
  const { type } = base;
  const isCalled = calledUntil !== NONE;
  if (type === "MemberExpression" && base.object.type === "Super") {
    const place = superPlace(g, base, base.end);
    return { value: readPlace(g, place, hint), receiver: place.self };
  }
  if (isCalled && type === "ChainExpression") return optionalChain(g, base, NONE, calledUntil);
  if (isCalled && type === "Identifier" && referenceOf(base).objects !== undefined) {
    const receiver = g.register();
    return { value: readFromHolder(g, referenceOf(base), findHolder(g, referenceOf(base), receiver)), receiver };
  }
  const receiver = isCalled ? g.undefined : NONE;
  if (type === "MemberExpression") return { value: peekArgument(g, base), receiver };
  if (type !== "CallExpression") return { value: value(g, base, hint), receiver };
  return { value: base.callee.type === "Super" ? superCall(g, base) : builtinCall(g, base, hint), receiver };
}

export function deleteMember(g: Emitter, node: MemberExpression): Operand {
  if (node.object.type === "Super") {
    superPlace(g, node, node.end);
    g.at(node.start);
    g.fail("deleteSuper");
    return g.undefined;
  }
  const result = g.register();
  const missing = g.block();
  const object = g.hold(follow(g, node.object, NONE, missing, NONE).value, node.object.end, node.end);
  if (node.optional) g.jumpIf(Op.JumpIfNullish, object, missing);
  const { key } = memberPlace(g, node, object, node.end) as { key: Operand };
  g.at(node.property.start);
  if (g.isStricterThanCode) g.intrinsic("deleteStrictly", [object, key], result);
  else g.emit(Op.Delete, result, object, key);
  g.aside(missing, () => g.move(result, g.constant(true)));
  g.nextRegister = result + 1;
  return result;
}
