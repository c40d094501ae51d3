/** The sandbox's sources, with the ids and URLs by which clients know them. */

import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { DebugFrame, DebugSource, Place } from "../index.ts";
import { CONTEXT_ID, type Location, ProtocolError } from "./protocol.ts";

/** A script can make sources without end, so the oldest are forgotten. */
const MAX_SCRIPTS = 10_000;
const MAX_CHARACTERS = 2 ** 26;

/** The filename of what a client evaluates. */
export const EVALUATION = "<debugger>";
/** Clients leave sources without a URL out of their lists. */
const NAMELESS = ["<eval>", EVALUATION];

/** Editors know a file by its URL. */
export const usualUrl = (filename: string): string => (existsSync(filename) ? pathToFileURL(filename).href : filename);

export class Script {
  readonly sourceMapURL: string;
  hasBreakpoints = false;

  constructor(
    readonly id: string,
    readonly url: string,
    readonly source: DebugSource,
  ) {
    const { text, language } = source;
    const at = language === "apfl" ? -1 : text.lastIndexOf("//# sourceMappingURL=");
    const address = at < 0 ? "" : (/^[^=]*=(\S*)\s*$/.exec(text.slice(at))?.[1] ?? "");
    // The client would fetch it, and the script is not trusted to choose a host.
    this.sourceMapURL = /^(data:|[\w.][\w./%@+~-]*$)/.test(address) ? address : "";
  }

  locationOf({ line, column }: Place): Location {
    return { scriptId: this.id, lineNumber: line - 1, columnNumber: column - 1 };
  }

  get lines(): string[] {
    return this.source.text.split(this.source.language === "apfl" ? "\n" : /\r\n|[\n\r\u2028\u2029]/);
  }

  /** For `Debugger.scriptParsed`. */
  describe(): object {
    const { id, url, sourceMapURL, lines } = this;
    return {
      scriptId: id,
      url,
      startLine: 0,
      startColumn: 0,
      endLine: lines.length - 1,
      endColumn: lines[lines.length - 1].length,
      executionContextId: CONTEXT_ID,
      hash: "",
      sourceMapURL,
      length: this.source.text.length,
      scriptLanguage: "JavaScript",
      embedderName: url,
    };
  }
}

export class Scripts {
  private readonly byId = new Map<string, Script>();
  private readonly bySource = new Map<DebugSource, Script>();
  private count = 0;
  private characters = 0;

  constructor(
    readonly urlOf: (filename: string) => string,
    private readonly onAdded: (script: Script) => void,
  ) {}

  [Symbol.iterator](): Iterator<Script> {
    return this.byId.values();
  }

  find(id: string): Script {
    const script = this.byId.get(id);
    if (script === undefined) throw new ProtocolError(`No script for id: ${id}`);
    return script;
  }

  of(source: DebugSource): Script {
    return this.bySource.get(source) ?? this.add(source);
  }

  /** A `Runtime.StackTrace`. */
  traceOf(frames: readonly DebugFrame[]): { callFrames: object[] } {
    const callFrames = frames.map((frame) => {
      const script = this.of(frame.source);
      return { functionName: frame.name, url: script.url, ...script.locationOf(frame) };
    });
    return { callFrames };
  }

  private add(source: DebugSource): Script {
    this.characters += source.text.length;
    for (const old of this) {
      if (this.byId.size < MAX_SCRIPTS && this.characters <= MAX_CHARACTERS) break;
      this.byId.delete(old.id);
      this.bySource.delete(old.source);
      this.characters -= old.source.text.length;
    }
    const url = NAMELESS.includes(source.filename) ? "" : this.urlOf(source.filename);
    const script = new Script(`${++this.count}`, url, source);
    this.byId.set(script.id, script);
    this.bySource.set(source, script);
    this.onAdded(script);
    return script;
  }
}
