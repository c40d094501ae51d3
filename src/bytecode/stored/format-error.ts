/** Bytes that are not an intact program or snapshot. The message says whether they are truncated, damaged, foreign or newer. */
export class FormatError extends Error {
  override name = "FormatError";
}

/** For content that no release could have written. */
export const damaged = (detail: string): FormatError => new FormatError(`The bytes are damaged: ${detail}`);

/** For a name that this release does not know, which a later one may have added. */
export const unknownName = (what: string, name: string): FormatError =>
  new FormatError(`The bytes are newer than this release, or damaged: it has no ${what} "${name.slice(0, 80)}"`);

/** For what the host threw when the engine used parts that were each well formed. */
export function toFormatError(cause: unknown): FormatError {
  if (cause instanceof FormatError) return cause;
  const detail = cause instanceof Error ? ` (${cause.message})` : "";
  return Object.assign(damaged(`their parts do not fit together${detail}`), { cause });
}

/** Runs code that works on what has just been read. Parts that do not fit together make it throw, whether it checks or not. */
export function asFormatError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toFormatError(error);
  }
}
