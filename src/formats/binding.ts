/**
 * Bytecode calls operations and guest-language functions by name. When the code of an earlier version is loaded, each
 * name that its release has a copy of becomes the name of that copy: `arraySort` becomes `v1/arraySort`. So old frames
 * go on among the helpers that they were compiled with, and the live ones are free to change.
 */

import type { Code, Constant } from "../bytecode/code.ts";
import { Op, sizeAt } from "../bytecode/opcodes.ts";
import { decodeEmbedded } from "../bytecode/stored/code-reader.ts";
import { unknownName } from "../bytecode/stored/format-error.ts";
import type { CellRecord } from "../heap/snapshot/records.ts";
import { symbols } from "../heap/symbols.ts";
import { defineLibraryLevel, isIntrinsic } from "../objects/js/library/intrinsics.ts";
import { defineGuestFunctions, defineOperations, type Member, operations } from "../objects/js/library/library.ts";
import type { Release } from "./release.ts";

/** Calls `visit` with the name in each instruction that has one, and the offset of that operand. */
function forEachName({ instructions, constants }: Code, visit: (name: string, at: number, op: number) => void): void {
  for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) {
    const op = instructions[at];
    if (op === Op.GetIntrinsic || op === Op.CallIntrinsic)
      visit(constants[~instructions[at + 2]] as string, at + 2, op);
  }
}

/** Code from a later release that needs a newer built-in is refused before it starts. */
export function requireNames(code: Code): void {
  forEachName(code, (name, _, op) => {
    const isSpecial = op === Op.CallIntrinsic ? operations.get(name) !== undefined : isWellKnownSymbol(name);
    if (!isSpecial && !isIntrinsic(name)) throw unknownName("built-in", name);
  });
}

const isWellKnownSymbol = (name: string): boolean => name.startsWith("@@") && Object.hasOwn(symbols, name.slice(2));

/** Enters the copies of one release in the library, and binds its code and records to them. */
export class Binding {
  private readonly names = new Map<string, string>();

  /** `next` is the binding of the following version, if that is an earlier one too. */
  constructor(
    readonly release: Release,
    private readonly next: Binding | undefined,
  ) {
    defineLibraryLevel(release.version, { members: release.members, formerMember: this.formerMember.bind(this) });
    defineOperations(this.renamed(release.operations()));
    defineGuestFunctions(this.renamed(release.guestCode()), (base64) => {
      const root = decodeEmbedded(base64);
      for (const work = [root]; work.length > 0; ) {
        const code = work.pop() as Code;
        this.bindCode(code);
        work.push(...code.functions);
      }
      return root;
    });
  }

  /** For a function that has just been read and verified, and that nothing else has seen. */
  bindCode(code: Code): void {
    const constants = code.constants as Constant[];
    const added = new Map<string, number>();
    forEachName(code, (name, at) => {
      const bound = this.names.get(name);
      if (bound === undefined) return;
      // The old constant may also be a string of the script's.
      if (!added.has(bound)) added.set(bound, constants.push(bound) - 1);
      code.instructions[at] = ~(added.get(bound) as number);
    });
    this.next?.bindCode(code);
  }

  /** Gives the records of the current version. */
  migrate(records: CellRecord[]): void {
    this.release.migrate(records);
    // The function objects of guest-language functions are built-ins, which are stored by name.
    const bound = (name: unknown): string => this.names.get(name as string) ?? (name as string);
    for (const { kind, fields } of records) {
      if (kind === "Shape" && fields.realm !== undefined) fields.name = bound(fields.name);
      if (kind === "Realm")
        fields.intrinsics = (fields.intrinsics as []).map((each, i) => (i % 2 ? each : bound(each)));
    }
    this.next?.migrate(records);
  }

  private formerMember(name: string, member: Member): Member {
    return this.release.formerMember(name, this.next?.formerMember(name, member) ?? member);
  }

  private renamed<T>(table: Record<string, T>): Record<string, T> {
    const copies: Record<string, T> = {};
    for (const name in table) {
      const bound = `v${this.release.version}/${name}`;
      this.names.set(name, bound);
      copies[bound] = table[name];
    }
    return copies;
  }
}
