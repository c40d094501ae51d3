/** Where a value lies within what the host passed. */

/** Keys of objects and maps, and positions in arrays and sets. Null for an entry of a map that no such key names. */
export type Path = readonly (string | number | null)[];

const MAX_SHOWN = 24;

/** `db.pools[0]["read only"]` */
export function pathText(start: string, path: Path): string {
  const parts = path.map((key) => {
    if (typeof key === "string" && /^[\p{L}$_][\p{L}\d$_-]*$/u.test(key)) return `.${key}`;
    return `[${key === null ? "…" : JSON.stringify(key)}]`;
  });
  if (parts.length > MAX_SHOWN) parts.splice(MAX_SHOWN / 2, parts.length - MAX_SHOWN, "…");
  return start + parts.join("");
}

/** What a path from `globals` is called in `calls` and in messages: `bank.approve`. */
export const globalName = (path: Path): string => pathText(String(path[0]), path.slice(1));

/** The value at a path, and what holds it. */
export function follow(root: unknown, path: Path): { value: unknown; holder: unknown } {
  let holder: unknown;
  let value = root;
  for (const key of path) {
    holder = value;
    if (typeof holder !== "object" || holder === null || key === null) return { value: undefined, holder };
    if (holder instanceof Map) value = holder.get(key);
    else if (holder instanceof Set) value = [...holder][key as number];
    else value = Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : undefined;
  }
  return { value, holder };
}
