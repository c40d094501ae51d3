/**
 * Direct eval compiles against scopes whose tree is long gone. So each environment that it can see has a description of
 * its scope in its last slot, and eval rebuilds the scopes from the chain of environments. The text is a stored format.
 */

import { FunctionScope, Kind, NONE, Scope, type ScopeKind, startsUnset } from "./scope.ts";

/** A member of a TypeScript namespace or enum has no slot. */
type Row = [name: string, kind: Kind, slot: number, isBoxed: 0 | 1];
type Description = [kind: ScopeKind, isArrow: 0 | 1, ...rows: Row[]];

export function describeScope(scope: Scope): string {
  const description: Description = [scope.kind, scope.owner.isArrow ? 1 : 0];
  for (const { name, kind, slot, link } of scope.bindings.values()) {
    if (slot !== NONE) description.push([name, kind, slot, link === NONE ? 0 : 1]);
  }
  for (const name of scope.memberNames ?? []) description.push([name, Kind.Var, NONE, 0]);
  return JSON.stringify(description);
}

/** Gives the innermost scope of descriptions that go from the outside in. */
export function restoreScopes(descriptions: readonly string[]): Scope | undefined {
  let scope: Scope | undefined;
  for (const text of descriptions) {
    const [scopeKind, isArrow, ...rows] = JSON.parse(text) as Description;
    const owner = new FunctionScope(undefined, NONE);
    owner.isArrow = isArrow === 1;
    owner.isRunning = true;
    scope = new Scope(scopeKind, scope, owner, 0, false);
    owner.scope = scope;
    scope.exposed = scope.hasEnvironment = true;
    scope.depth = (scope.parent?.depth ?? 0) + 1;
    const members = rows.filter(([, , slot]) => slot === NONE);
    if (members.length > 0) scope.memberNames = new Set(members.map(([name]) => name));
    for (const [name, kind, slot, isBoxed] of rows) {
      if (slot === NONE) continue;
      const binding = scope.declareCaptured(name, kind);
      binding.slot = slot;
      if (isBoxed) binding.link = 0;
      if (startsUnset(kind) || kind === Kind.Parameter) {
        binding.setFrom = Infinity;
        binding.checked = true;
      }
    }
  }
  return scope;
}
