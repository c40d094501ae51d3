import { type Any, inGuest } from "../../objects/js/library/guest.ts";
import { problemOperations } from "./problems.ts";

const { problem } = inGuest(problemOperations);

export function problemInRealm(name: string): Any {
  return problem(name, undefined);
}
