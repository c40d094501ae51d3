import type { View } from "../../src/tooling/index.ts";
import type { Program } from "../protocol.ts";
import type { Analysis } from "../worker/analysis.ts";
import { Remote } from "./remote.ts";

/** Compiles the program as it is typed, in a worker of its own, since a script can keep the other one busy. */
export class Analyzer {
  private readonly remote = new Remote();
  private next: [Program, View | undefined] | undefined = undefined;
  private isBusy = false;

  constructor(private readonly show: (analysis: Analysis, program: Program) => void) {}

  /** Of requests that overlap, only the last is answered. */
  async request(program: Program, view: View | undefined): Promise<void> {
    this.next = [program, view];
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.next !== undefined) {
      const request: [Program, View | undefined] = this.next;
      const analysis = await this.remote.call("analyze", ...request).catch(({ message }) => ({ viewText: message }));
      if (this.next !== request) continue;
      this.next = undefined;
      this.show(analysis, request[0]);
    }
    this.isBusy = false;
  }
}
