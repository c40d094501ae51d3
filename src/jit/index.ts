import { Machine } from "../machine/machine.ts";
import type { Host } from "../objects/js/host.ts";
import { Realm } from "../objects/js/realm.ts";

export type Tier = "auto" | "interpreter" | "compiled";

/** Gives a machine, new or from a snapshot, what no snapshot holds. */
export function attach(machine: Machine, host: Host, _tier: Tier): void {
  machine.host = host;
}

export function createMachine(host: Host, tier: Tier): Machine {
  const machine = new Machine();
  attach(machine, host, tier);
  machine.realm = Realm.create(machine);
  return machine;
}
