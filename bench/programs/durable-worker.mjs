// A worker for the group "durable". Its argument is the URL of Redis.

import { Workflows } from "cordon/durable";

process.on("disconnect", () => process.exit());
new Workflows({ connection: process.argv[2] }).work({ effects: { twice: (_context, n) => 2 * n } });
