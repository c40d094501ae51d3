import { forwardsArguments, givesPrimitive, isDirectEval, isNamed, leftOperand } from "../parse/syntax.ts";
import type {
  AnyNode,
  AssignmentExpression,
  CallExpression,
  MemberExpression,
  ObjectExpression,
  Property,
} from "../parse/tree.ts";
import type { Analysis } from "./analysis.ts";
import { analyzeClass, analyzeFunction, exposeToEval } from "./analyze-functions.ts";
import { Access, Hidden, Kind, referenceOf, ScopeKind } from "./scope.ts";

export function analyzeExpression(analysis: Analysis, node: AnyNode): void {
  analysis.countNode();
  switch (node.type) {
    case "Identifier":
      analysis.referTo(node, Access.Read);
      break;
    case "Literal":
      break;
    case "MemberExpression":
    case "CallExpression":
    case "BinaryExpression":
    case "LogicalExpression":
    case "TaggedTemplateExpression":
      analyzeChain(analysis, node, false);
      break;
    case "ThisExpression":
      node.reference = analysis.refer(Hidden.This, node.start, Access.Read);
      break;
    case "AssignmentExpression":
      analyzeAssignment(analysis, node);
      break;
    case "UpdateExpression":
      analyzeTarget(analysis, node.argument, Access.Write);
      if (node.argument.type === "Identifier") referenceOf(node.argument).storesPrimitive = true;
      break;
    case "UnaryExpression":
      if (node.operator === "delete") analyzeChain(analysis, unwrapChain(node.argument), true);
      else analyzeExpression(analysis, node.argument);
      break;
    case "ConditionalExpression": {
      let arm: AnyNode = node;
      for (; arm.type === "ConditionalExpression"; arm = arm.alternate) {
        analyzeExpression(analysis, arm.test);
        analyzeExpression(analysis, arm.consequent);
      }
      analyzeExpression(analysis, arm);
      break;
    }
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      analyzeFunction(analysis, node, node.start);
      break;
    case "ClassExpression":
      analyzeClass(analysis, node);
      break;
    case "ObjectExpression":
      analyzeObject(analysis, node);
      break;
    case "ArrayExpression":
      analyzeAll(analysis, node.elements);
      break;
    case "NewExpression":
      analyzeExpression(analysis, node.callee);
      analyzeAll(analysis, node.arguments);
      break;
    case "SequenceExpression":
    case "TemplateLiteral":
      analyzeAll(analysis, node.expressions);
      break;
    case "ChainExpression":
      analyzeChain(analysis, node.expression, true);
      break;
    case "AwaitExpression":
      analysis.scope.owner.awaits = true;
      analyzeExpression(analysis, node.argument);
      break;
    case "SpreadElement":
    case "YieldExpression":
      if (node.argument) analyzeExpression(analysis, node.argument);
      break;
    case "PrivateIdentifier":
      node.reference = analysis.refer(`#${node.name}`, node.start, Access.Read);
      break;
    case "MetaProperty":
      node.reference = analysis.refer(
        node.meta.name === "new" ? Hidden.NewTarget : Hidden.Module,
        node.start,
        Access.Read,
      );
      break;
    case "ImportExpression":
      analyzeAll(analysis, [node.source, node.options]);
      break;
  }
}

export const analyzeCallee = (analysis: Analysis, node: AnyNode): void => analyzeChain(analysis, node, true);

const unwrapChain = (node: AnyNode): AnyNode => (node.type === "ChainExpression" ? node.expression : node);

function analyzeAll(analysis: Analysis, nodes: readonly (AnyNode | null)[]): void {
  for (const node of nodes) if (node) analyzeExpression(analysis, node);
}

/** `needsBase` is set if more than the value of the chain's last member matters. */
function analyzeChain(analysis: Analysis, last: AnyNode, needsBase: boolean): void {
  const { links } = analysis;
  const floor = links.length;
  let base = last;
  for (let left = leftOperand(base); left !== undefined; left = leftOperand(base)) {
    links.push(base);
    base = left;
  }
  analyzeExpression(analysis, base);
  while (links.length > floor) {
    const link = links.pop() as AnyNode;
    const { type } = link;
    if (type === "MemberExpression") {
      const next = links.length > floor ? links[links.length - 1].type : undefined;
      const isCalled = next === "CallExpression" || next === "TaggedTemplateExpression";
      analyzeMember(analysis, link, next === undefined ? needsBase : isCalled);
    } else if (type === "CallExpression") analyzeCall(analysis, link);
    else if (type === "TaggedTemplateExpression") {
      // The template object lasts as long as this run of the program's text.
      const name = `%template${link.quasi.start}`;
      analysis.top.declareCaptured(name, Kind.Hidden).assigned = true;
      link.reference = analysis.refer(name, link.start, Access.Read);
      analyzeExpression(analysis, link.quasi);
    } else if (type === "BinaryExpression" || type === "LogicalExpression") {
      analyzeExpression(analysis, link.right);
    }
  }
}

function analyzeMember(analysis: Analysis, node: MemberExpression, needsBase: boolean): void {
  const { object, property, computed } = node;
  const { type } = object;
  if (type === "Super") {
    const self = analysis.refer(Hidden.This, node.start, Access.Read);
    object.superReferences = { self, origin: analysis.refer(Hidden.Home, node.start, Access.Read) };
  } else if (
    !needsBase &&
    type === "Identifier" &&
    object.name === "arguments" &&
    (computed || isNamed(property, "length"))
  ) {
    referenceOf(object).access = Access.Peek;
  }
  if (computed || property.type === "PrivateIdentifier") analyzeExpression(analysis, property);
}

function analyzeCall(analysis: Analysis, node: CallExpression): void {
  analyzeAll(analysis, node.arguments);
  const { callee, start } = node;
  if (callee.type === "Super") {
    // A call from an arrow function rules out setting up the fields inline, as a second call does.
    let { owner } = analysis.scope;
    const weight = owner.isArrow ? 2 : 1;
    while (owner.isArrow && owner.scope.parent !== undefined) owner = owner.scope.parent.owner;
    owner.superCalls += weight;
    callee.superReferences = {
      self: analysis.refer(Hidden.This, start, Access.Initialize),
      origin: analysis.refer(Hidden.Constructor, start, Access.Read),
      newTarget: analysis.refer(Hidden.NewTarget, start, Access.Read),
      initializer: analysis.refer(Hidden.Initializer, start, Access.Read),
      properties: owner.properties?.map(({ name }) => analysis.refer(name, start, Access.Read)),
    };
  } else if (isDirectEval(node)) exposeToEval(analysis, start);
  else if (forwardsArguments(node)) referenceOf(node.arguments[1]).access = Access.Peek;
}

function analyzeAssignment(analysis: Analysis, { left, operator, right }: AssignmentExpression): void {
  analyzeTarget(analysis, left, Access.Write);
  if (left.type === "Identifier") {
    const storesRight = operator === "=" || operator === "&&=" || operator === "||=" || operator === "??=";
    referenceOf(left).storesPrimitive = !storesRight || givesPrimitive(right);
  }
  analyzeExpression(analysis, right);
}

export function analyzeTarget(analysis: Analysis, node: AnyNode, access: Access): void {
  switch (node.type) {
    case "Identifier":
      analysis.referTo(node, access);
      break;
    case "AssignmentPattern":
      analyzeTarget(analysis, node.left, access);
      analyzeExpression(analysis, node.right);
      break;
    case "RestElement":
      analyzeTarget(analysis, node.argument, access);
      break;
    case "ArrayPattern":
      for (const element of node.elements) if (element !== null) analyzeTarget(analysis, element, access);
      break;
    case "ObjectPattern":
      for (const part of node.properties) {
        if (part.type === "Property" && part.computed) analyzeExpression(analysis, part.key);
        analyzeTarget(analysis, part.type === "Property" ? part.value : part, access);
      }
      break;
    default:
      analyzeChain(analysis, node, true);
  }
}

const isMethod = (part: ObjectExpression["properties"][number]): part is Property =>
  part.type === "Property" && (part.method || part.kind !== "init");

function analyzeObject(analysis: Analysis, node: ObjectExpression): void {
  if (node.properties.some(isMethod)) {
    node.scope = analysis.push(ScopeKind.Block, node.start);
    node.scope.declare(Hidden.InstanceHome, Kind.Hidden);
  }
  for (const part of node.properties) {
    if (part.type === "SpreadElement") analyzeExpression(analysis, part);
    else {
      if (part.computed) analyzeExpression(analysis, part.key);
      const { value } = part;
      if (isMethod(part) && value.type === "FunctionExpression") {
        analyzeFunction(analysis, value, value.start, Hidden.InstanceHome);
      } else analyzeExpression(analysis, value);
    }
  }
  if (node.scope !== undefined) analysis.pop();
}
