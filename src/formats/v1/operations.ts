/**
 * The natives that version 1 needs and the live code has dropped or changed. An operation goes in the table under its
 * old name. A message or a native closure is defined here as anywhere, with `defineMessages` or `defineClosure`.
 */

import type { Release } from "../release.ts";

export const operations: Release["operations"] = () => ({});
