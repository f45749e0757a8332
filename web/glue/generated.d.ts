// What the build supplies: wasm-bindgen's output, and the constants of web/tools/assemble.ts.

declare module "lockstep-web" {
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
}

declare module "lockstep-host" {
  export function initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  export function answer(request: unknown): unknown;
}

/** What `assets/` holds; `Catalog` in web/src/catalog.rs reads it. */
declare const CATALOG: { files: string[] };

/** Only once `packed.js` has run: the files of the release, as a single HTML file holds them. */
declare const PACKED_FILES: Record<string, string>;

/** Only in the service worker: this release's folder, the files in it, and the page that names it. */
declare const RELEASE: { folder: string; files: string[]; page: string };
