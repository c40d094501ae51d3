// A real Chromium, and a server of static files on loopback for it.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

const onPath = (name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));

export const chromiumPath =
  process.env.CHROMIUM || ["chromium", "chromium-browser"].flatMap(onPath).find((path) => existsSync(path));

export const launch = () => chromium.launch({ executablePath: chromiumPath, timeout: 0 });

/** Serves each folder under its name. What is under a name that starts with `strict` may not evaluate strings. */
export async function serve(folders) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const [, name, ...rest] = pathname.replace(/\/$/, "/index.html").split("/");
    const body = folders[name] && (await readFile(join(folders[name], ...rest)).catch(() => undefined));
    if (name.startsWith("strict")) response.setHeader("Content-Security-Policy", "script-src 'self'");
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(rest.at(-1) ?? "")] ?? "text/plain" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
