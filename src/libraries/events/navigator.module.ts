/** https://html.spec.whatwg.org/multipage/system-state.html#the-navigator-object. It tells nothing about the host. */

import { defineInterface } from "../services.ts";
import { illegalConstructor } from "../webidl.ts";

export class Navigator {
  constructor() {
    throw illegalConstructor();
  }

  get userAgent(): string {
    return "Cordon";
  }

  get platform(): string {
    return "";
  }

  get hardwareConcurrency(): number {
    return 1;
  }

  get language(): string {
    return "en-US";
  }

  get languages(): readonly string[] {
    return LANGUAGES;
  }
}
defineInterface(Navigator);

const LANGUAGES = Object.freeze(["en-US"]);

export const navigator: Navigator = Object.create(Navigator.prototype);
