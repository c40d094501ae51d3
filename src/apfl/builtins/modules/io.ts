import type { Value } from "../../../heap/cell.ts";
import { makeSlice, textOf } from "../../../heap/strings.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { makeList } from "../../../objects/apfl/list.ts";
import { checkTextLength } from "../../../objects/apfl/text.ts";
import type { System } from "../../../objects/js/realm/host.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { asText, asWhole, unusable } from "../checks.ts";
import { takes, takesAtLeast } from "../natives.ts";
import { joinAll } from "../text.ts";
import { defineModule } from "./standard.ts";

const HIGHEST_STATUS = 255;

/** Gives the text that an action of the system gives, or nil. */
function ask({ meter, runtime }: Realm, action: (system: System) => unknown): Value {
  const { system } = runtime.host;
  // A snapshot can carry the module out of the command line.
  if (system === undefined) throw apflError(meter, "io-error", "`io` works only on the command line");
  let text: unknown;
  try {
    text = action(system);
  } catch (error) {
    throw error instanceof Error ? apflError(meter, "io-error", error.message) : error;
  }
  if (typeof text !== "string") return null;
  checkTextLength(meter, text.length);
  return makeSlice(meter, text);
}

defineModule(
  "io",
  () => ({
    "read-file": takes("io.read-file", 1, 1, (realm, path) =>
      ask(realm, (system) => system.readFile(asText(realm, "io.read-file", path))),
    ),
    "write-file": takes("io.write-file", 2, 2, (realm, path, content) => {
      const [name, text] = [asText(realm, "io.write-file", path), asText(realm, "io.write-file", content)];
      realm.meter.chargeText(text.length);
      return ask(realm, (system) => system.writeFile(name, text));
    }),
    "read-line": takes("io.read-line", 0, 0, (realm) => ask(realm, (system) => system.readLine())),
    "read-all": takes("io.read-all", 0, 0, (realm) => ask(realm, (system) => system.readAll())),
    write: takesAtLeast("io.write", 0, (realm, args) =>
      ask(realm, (system) => system.write(textOf(realm.meter, joinAll(realm, "", args)))),
    ),
    env: takes("io.env", 1, 1, (realm, name) => ask(realm, (system) => system.env(asText(realm, "io.env", name)))),
    now: takes("io.now", 0, 0, ({ runtime }) => runtime.host.now()),
    exit: takes("io.exit", 1, 1, (realm, code) => {
      const status = asWhole(realm, "io.exit", code);
      if (status < 0 || status > HIGHEST_STATUS) throw unusable(realm, "io.exit", `0 to ${HIGHEST_STATUS}`, code);
      return ask(realm, (system) => system.exit(status));
    }),
  }),
  ({ meter, runtime }) => {
    const args = runtime.host.system?.args.map((arg) => makeSlice(meter, arg));
    return args && { args: makeList(meter, args) };
  },
);
