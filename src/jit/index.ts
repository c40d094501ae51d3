import { Machine } from "../machine/machine.ts";
import type { Host } from "../objects/js/realm/host.ts";
import { Realm } from "../objects/js/realm/realm.ts";
import { mayGenerateCode } from "./factories.ts";
import { Jit } from "./jit.ts";

export type Tier = "auto" | "interpreter" | "compiled";

/** Gives a machine, new or from a snapshot, what no snapshot holds. */
export function attach(machine: Machine, host: Host, tier: Tier): void {
  machine.host = host;
  if (tier !== "interpreter" && mayGenerateCode()) machine.compiler = new Jit(tier === "compiled");
}

export function createMachine(host: Host, tier: Tier): Machine {
  const machine = new Machine();
  attach(machine, host, tier);
  machine.realm = Realm.create(machine);
  return machine;
}
