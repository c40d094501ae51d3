/** https://nodejs.org/api/console.html */

import { withMissing } from "./errors.module.ts";

export default withMissing("console", console, "Console");
