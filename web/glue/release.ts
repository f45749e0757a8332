// The files of this release, whether a site serves them or a single HTML file holds them.

import { XzReadableStream } from "xz-decompress";

const folder = (document.currentScript as HTMLScriptElement).src;
const packedText = document.getElementById("packed")?.textContent;

/** What a single HTML file holds: gzipped files in base64, and the settings that it starts with. */
export interface Packed {
  files: Record<string, string>;
  settings: Record<string, string>;
}

let packed = packedText ? (JSON.parse(packedText) as Packed) : undefined;

/**
 * In a frame without `allow-same-origin`, the site's own files are another origin's: they can be neither fetched nor
 * run as workers. A script still loads, so the release is also published as one.
 */
export async function prepare(): Promise<void> {
  if (packed || self.origin !== "null") return;
  await new Promise((resolve, reject) => {
    const onerror = (): void => reject(new Error("packed.js could not be loaded"));
    const src = new URL("packed.js", folder).href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload: resolve, onerror }));
  });
  packed = { files: PACKED_FILES, settings: {} };
}

export function catalog(): unknown {
  return CATALOG;
}

export function packedSetting(name: string): string | undefined {
  return packed?.settings[name];
}

export async function open(name: string): Promise<Response> {
  if (packed) {
    const encoded = packed.files[name];
    if (encoded === undefined) throw new Error(`this file does not hold ${name}`);
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  }
  const response = await fetch(new URL(name, folder));
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  return response;
}

export async function readText(name: string): Promise<string> {
  return (await open(name)).text();
}

/** Modules are shipped as xz, which is a quarter smaller than gzip and needs nothing of the host. */
export async function compile(name: string): Promise<WebAssembly.Module> {
  const { body } = await open(`${name}.xz`);
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(body && new XzReadableStream(body), { headers }));
}

/** Remembers a success, and tries again after a failure. */
function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () =>
    (loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}

export function workerStarter(name: string): () => Promise<Worker> {
  const address = once(async () =>
    packed ? URL.createObjectURL(new Blob([await readText(name)], { type: "text/javascript" })) : new URL(name, folder),
  );
  return async () => new Worker(await address());
}

/** A build of the engine. Its module is compiled once and shared, so that a fresh worker costs almost nothing. */
function engine(name: string): { load: () => Promise<WebAssembly.Module>; start: () => Promise<Worker> } {
  const load = once(() => compile(`${name}.wasm`));
  const startWorker = workerStarter(`${name}.js`);
  const start = async (): Promise<Worker> => {
    const module = await load();
    const worker = await startWorker();
    worker.postMessage(module);
    return worker;
  };
  return { load, start };
}

export const starter = engine("starter");
const full = engine("engine");
let isFullLoaded = false;

export function hasFullEngine(): boolean {
  return isFullLoaded;
}

export async function loadFullEngine(): Promise<void> {
  await full.load();
  isFullLoaded = true;
  performance.mark("full engine");
}

export async function startEngine(isFull: boolean): Promise<Worker> {
  if (isFull) await loadFullEngine();
  return (isFull ? full : starter).start();
}

let isHeld = false;

/** The service worker keeps a release for as long as any tab holds the lock that is named after its folder. */
function holdRelease(): void {
  if (!isHeld)
    void navigator.locks?.request(new URL(".", folder).href, { mode: "shared" }, () => new Promise(() => {}));
  isHeld = true;
}

/** Fetches the full engine, and then stores the whole release for use without a network. */
export async function loadTheRest(): Promise<void> {
  try {
    await loadFullEngine();
    if (packed) return;
    holdRelease();
    await navigator.serviceWorker.register("service-worker.js");
  } catch {
    // A job that needs the engine tries again, and says so. Private windows and plain HTTP have no service workers.
  }
}
