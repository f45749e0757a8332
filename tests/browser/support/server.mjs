// A plain static host. It serves the site below a path, since the site must work below any.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
export const DIST = process.env.LOCKSTEP_SITE ?? join(ROOT, "dist");

const BASE = "/course/lockstep/";
/** The site is also below any other first folder, as when two courses share a host. */
const ANY_BASE = /^\/\w+\/lockstep\//;
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** `site.folder` may be changed to publish another release, and `site.pages` holds more pages, or answers, by name. */
export async function serve(folder = DIST) {
  if (!existsSync(join(folder, "index.html"))) throw new Error(`${folder} holds no site: run ./dev build`);
  const site = { folder, pages: new Map(), sent: [] };
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, site.url).pathname;
    const name = path.replace(ANY_BASE, "") || "index.html";
    const body = site.pages.get(name) ?? (await readFile(join(site.folder, name)).catch(() => undefined));
    if (typeof body === "function") return body(response);
    if (!ANY_BASE.test(path) || body === undefined) return response.writeHead(404).end();
    site.sent.push(name);
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  site.url = `http://127.0.0.1:${server.address().port}${BASE}`;
  site.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return site;
}
