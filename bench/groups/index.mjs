// A group has:
//   name, title  The title ends with the unit.
//   programs     The rows.
//   variants     Each is measured in a process of its own. Most are engines.
//   measure      (program, variant) => a number, or a record of them whose `columns` the group names. It throws if
//                the result is wrong.
//   ratios       { label, of, to }: one column divided by another.
//   targets      { label, of, programs, statistic, atLeast or atMost }: for a ratio or a column, over the programs.
//   repeats      Of how many processes to take the median. One by default.
//   sharesProcess  True if a variant measures all its programs in one process, in order.

import { apfl, apflInterpreter, apflMixed } from "./apfl.mjs";
import { compiling } from "./compiling.mjs";
import { durable } from "./durable.mjs";
import { border, forks, live, memory, start, temporal } from "./embedding.mjs";
import { firstUses, web } from "./libraries.mjs";
import { modern, modernInterpreter, short, shortWarm } from "./modern.mjs";
import { nodeFirstUses, nodeWork } from "./node.mjs";
import { octane, octaneInterpreter } from "./octane.mjs";
import { cold, fifth } from "./packages.mjs";
import { poolCosts, poolScaling } from "./pool.mjs";
import { scaling, snapshots } from "./scaling.mjs";
import { snapshotCosts } from "./snapshot-costs.mjs";
import { stopping } from "./stopping.mjs";
import { toolScripts } from "./tools.mjs";

export const groups = [
  octane,
  octaneInterpreter,
  modern,
  modernInterpreter,
  short,
  shortWarm,
  cold,
  fifth,
  compiling,
  start,
  firstUses,
  web,
  temporal,
  nodeFirstUses,
  nodeWork,
  forks,
  border,
  toolScripts,
  live,
  memory,
  apfl,
  apflMixed,
  apflInterpreter,
  scaling,
  snapshots,
  snapshotCosts,
  stopping,
  poolScaling,
  poolCosts,
  durable,
];
