// Trunk's last step: bundles the glue around wasm-bindgen's output, and moves every file into
// `releases/HASH/`. Only index.html and the service worker keep their addresses from one release to the next.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type BuildOptions } from "esbuild";
import { readCatalog } from "./catalog";
import { compileCourse } from "./course";
import { filesBelow } from "./files";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
const isRelease = process.env.TRUNK_PROFILE === "release";
const catalog = readCatalog();
const course = compileCourse();
catalog.files.push(...course.keys());

async function bundle(options: BuildOptions): Promise<Uint8Array> {
  const { outputFiles } = await build({
    bundle: true,
    minify: isRelease,
    format: "iife",
    charset: "utf8",
    // Both are harmless, and come from wasm-bindgen's output.
    logOverride: { "empty-import-meta": "silent", "duplicate-object-key": "silent" },
    ...options,
    write: false,
  });
  return Buffer.concat(outputFiles.map(({ contents }) => contents));
}

function script(entry: string, constants: Record<string, unknown> = {}, host = "lockstep-host"): Promise<Uint8Array> {
  return bundle({
    entryPoints: [join("web/glue", entry)],
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    alias: {
      "lockstep-glue": resolve("web/glue/index.ts"),
      "lockstep-web": resolve(site, "lockstep-web.js"),
      "lockstep-host": resolve(site, `${host}.js`),
    },
  });
}

function packedModule(name: string): Uint8Array {
  const level = isRelease ? "-6" : "-0";
  return execFileSync("xz", [level, "--check=crc32", "--stdout", join(site, `${name}_bg.wasm`)], {
    maxBuffer: Infinity,
  });
}

/** Every sheet in `assets/styles/`, the foundations first. */
async function styles(): Promise<Uint8Array> {
  const all = filesBelow("assets/styles").filter((name) => name.endsWith(".css"));
  const sheets = new Set(["tokens.css", "base.css", "controls.css", ...all]);
  const contents = [...sheets].map((sheet) => `@import "./${sheet}";`).join("\n");
  const sheet = await bundle({ stdin: { contents, loader: "css", resolveDir: "assets/styles" } });
  // Safari has `light-dark()` only from 17.5. tokens.css says how these variables do the same.
  const pairs = /light-dark\(([^(),]+),([^(),]+)\)/g;
  return Buffer.from(sheet.toString().replace(pairs, "var(--if-light,$1) var(--if-dark,$2)"));
}

const files = new Map<string, Uint8Array>([
  ["app.js", await script("app.ts", { CATALOG: catalog })],
  ["starter.js", await script("workers/engine.ts", {}, "lockstep-starter")],
  ["engine.js", await script("workers/engine.ts")],
  ["layout.js", await script("workers/layout.ts")],
  ["app.css", await styles()],
  ["app.wasm.xz", packedModule("lockstep-web")],
  ["starter.wasm.xz", packedModule("lockstep-starter")],
  ["engine.wasm.xz", packedModule("lockstep-host")],
  ...["icon.svg", ...catalog.files].map(
    (file) => [file, Buffer.from(course.get(file) ?? readFileSync(join("assets", file)))] as const,
  ),
]);

const hash = createHash("sha256");
for (const [name, content] of files) hash.update(name).update(content);
const folder = `releases/${hash.digest("hex").slice(0, 12)}`;
const page = readFileSync(join(site, "index.html"), "utf8").replaceAll("%RELEASE%", folder);

for (const entry of readdirSync(site)) rmSync(join(site, entry), { recursive: true });
for (const [name, content] of files) {
  const path = join(site, folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
// Only a sandboxed frame asks for this, so the service worker does not store it.
const packed = [...files].map(([name, content]) => [
  name,
  gzipSync(content, { level: isRelease ? 9 : 0 }).toString("base64"),
]);
writeFileSync(join(site, folder, "packed.js"), `var PACKED_FILES = ${JSON.stringify(Object.fromEntries(packed))};\n`);
writeFileSync(join(site, "index.html"), page);
const release = { folder, files: [...files.keys()], page };
writeFileSync(join(site, "service-worker.js"), await script("workers/service-worker.ts", { RELEASE: release }));
