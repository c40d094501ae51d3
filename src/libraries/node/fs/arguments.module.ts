/** How the functions of `fs` read paths and options. */

import { load } from "../../services.ts";
import { bytesOf, findEncoding, utf8 } from "../encodings.module.ts";
import { checkSignal, invalidType, invalidValue } from "../errors.module.ts";
import process from "../process.module.ts";
import type { Any, Options } from "../types.ts";
import { type Call, existing, type Inode, type Place, toMode, walk } from "./tree.module.ts";

export function toPath(given: Any, name = "path"): string {
  let path = given;
  if (given instanceof Uint8Array) path = utf8.decode(bytesOf(given));
  else if (given?.href && given.protocol) path = load<Any>("node/url").fileURLToPath(given);
  if (typeof path !== "string") throw invalidType(name, "of type string or an instance of Buffer or URL", given);
  if (path.includes("\0")) throw invalidValue(name, given, "must be a string, Uint8Array, or URL without null bytes");
  return path;
}

export const callOn = (syscall: string, path: unknown): Call & { path: string } => ({ syscall, path: toPath(path) });

/** A string stands for the encoding. */
export function toOptions(given: unknown): Options {
  const options: Any = typeof given === "string" ? { encoding: given } : (given ?? {});
  if (typeof options !== "object") throw invalidType("options", "one of type string or object", given);
  const { encoding, signal } = options;
  if (encoding && encoding !== "buffer" && !findEncoding(encoding)) {
    throw invalidValue("encoding", encoding, "is invalid encoding");
  }
  checkSignal(signal);
  return options;
}

/** The mode of something new. */
export const maskedMode = (given: unknown, fallback: number): number => toMode(given ?? fallback) & ~process.umask();

export const locate = (path: string, follows: boolean, call: Call): Place => walk(path, process.cwd(), follows, call);

export function inodeAt(syscall: string, path: unknown, follows = true): Inode {
  const call = callOn(syscall, path);
  return existing(locate(call.path, follows || call.path.endsWith("/"), call), call);
}

/** Undefined if the path leads nowhere, for whatever reason. */
export function inodeIfAny(path: unknown, follows = true): Inode | undefined {
  try {
    return inodeAt("stat", path, follows);
  } catch {
    return undefined;
  }
}
