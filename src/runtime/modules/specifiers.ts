/** Module names are POSIX paths, or bare names that mean something to the host. */

const RELATIVE = /^\.\.?(\/|$)/;
/** What `..` cannot climb out of: a URL's scheme and host, or the root of a path. */
const ROOT = /^(?:[a-z][a-z0-9+.-]*:\/\/[^/]*)?\//i;

/** Drops the `.` and `..` that can be dropped, so that one module has one name. */
export function normalizePath(path: string): string {
  const root = ROOT.exec(path)?.[0] ?? "";
  const kept: string[] = [];
  for (const part of path.slice(root.length).split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") kept.push(part);
    else if (kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (root === "") kept.push(part);
  }
  return root + kept.join("/");
}

export function resolveSpecifier(specifier: string, referrer: string): string {
  if (!RELATIVE.test(specifier)) return specifier;
  return normalizePath(referrer.slice(0, referrer.lastIndexOf("/") + 1) + specifier);
}

/** With its dot and in lower case, or "". */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot > name.lastIndexOf("/") ? name.slice(dot).toLowerCase() : "";
}
