import { Machine } from "../machine/machine.ts";
import type { Host } from "../objects/js/realm/host.ts";
import { Realm } from "../objects/js/realm/realm.ts";
import { factoriesMade, mayGenerateCode } from "./factories.ts";
import { Jit } from "./jit.ts";
import { Lessons } from "./lessons.ts";
import { TierPolicy } from "./policy.ts";

export type Tier = "auto" | "interpreter" | "compiled";

/** Gives a machine what no snapshot holds. `parent` is the machine that it is a fork of. */
export function attach(machine: Machine, host: Host, tier: Tier, parent?: Machine): void {
  machine.host = host;
  if (tier === "interpreter" || !mayGenerateCode()) return;
  const lessons = new Lessons((parent?.compiler as Jit | undefined)?.lessons);
  machine.compiler = new Jit(new TierPolicy(tier === "compiled", factoriesMade), lessons);
}

export function createMachine(host: Host, tier: Tier): Machine {
  const machine = new Machine();
  attach(machine, host, tier);
  machine.realm = Realm.create(machine);
  return machine;
}
