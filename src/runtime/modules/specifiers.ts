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

/** A name as CommonJS shows it: absolute, as if the working folder were the root. */
export const fileOf = (name: string): string => (/^(\/|[a-z][a-z0-9+.-]*:)/i.test(name) ? name : `/${name}`);

export const folderOf = (file: string): string => file.slice(0, Math.max(file.lastIndexOf("/"), 1));

export function fileUrlOf(file: string): string {
  if (!/^(\/|[a-z]:\/)/i.test(file)) return file;
  const path = encodeURI(file.toWellFormed()).replace(/[?#]/g, encodeURIComponent);
  return `file://${path.startsWith("/") ? "" : "/"}${path}`;
}

/** Undefined if it is no `file:` URL. */
export function pathOfFileUrl(url: string): string | undefined {
  const path = /^file:\/\/(?:\/(?=[a-z]:\/))?([^?#]*)/i.exec(url)?.[1];
  try {
    return path && decodeURIComponent(path);
  } catch {
    return path;
  }
}
