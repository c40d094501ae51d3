import { type Any, inGuest } from "../../../objects/js/library/guest.ts";
import { consoleOperations } from "./console.ts";

const { traceForConsole, printTrace } = inGuest(consoleOperations);

export function consoleTrace(...args: Any[]): void {
  printTrace(traceForConsole(), args);
}
