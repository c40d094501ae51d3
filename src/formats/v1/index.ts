/** Format version 1, which release 5fdd69d wrote. Nothing outside this folder knows it. */

import type { Release } from "../release.ts";
import { guestCode, members } from "./library.ts";
import { migrate } from "./migrate.ts";
import { operations } from "./operations.ts";
import { readRecords } from "./records.ts";

export const version1: Release = { version: 1, readRecords, migrate, members, guestCode, operations };
