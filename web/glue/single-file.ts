// Packs the whole playground, and the link that it opens with, into one HTML file.

import { open, type Packed } from "./release";

const PROGRAM = [
  "app.js",
  "app.css",
  "app.wasm.xz",
  "starter.js",
  "starter.wasm.xz",
  "engine.js",
  "engine.wasm.xz",
  "layout.js",
  "icon.svg",
];

function dataAddress(content: Blob, type: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(new Blob([content], { type }));
  });
}

async function inline(name: string, type: string): Promise<string> {
  return dataAddress(await (await open(name)).blob(), type);
}

async function pack(name: string): Promise<[string, string]> {
  const zipped = new Response((await open(name)).body?.pipeThrough(new CompressionStream("gzip")));
  const address = await dataAddress(await zipped.blob(), "application/gzip");
  return [name, address.slice(address.indexOf(",") + 1)];
}

/** `Still` of web/src/playground/still.rs. */
interface Still {
  model: string;
  results: [verdict: string, headline: string][];
  link?: string;
}

const SIGNS: Record<string, string> = { holds: "✓", fails: "✗", value: "=", error: "!" };

/** Its elements load nothing and run nothing. */
const inert = document.implementation.createHTMLDocument();

function element(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]): HTMLElement {
  const made = inert.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** The model and its verdicts as plain HTML, which the app replaces once it has started. */
function stillPage(title: string, { model, results, link }: Still): HTMLElement {
  const result = ([verdict, headline]: [string, string]): HTMLElement =>
    element(
      "li",
      {},
      element("span", { class: `verdict ${verdict}`, role: "img", "aria-label": verdict }, SIGNS[verdict] ?? "?"),
      headline,
    );
  const status = "This is a still copy of a Lockstep model. It comes alive where scripts may run.";
  const out = link ? [" ", element("a", { href: link, target: "_blank", rel: "noopener" }, "Open in Lockstep")] : [];
  return element(
    "main",
    { id: "loading", class: "still" },
    element("h1", {}, title),
    element("p", {}, element("span", { role: "status" }, status), ...out),
    element("ul", { "aria-label": "Results" }, ...results.map(result)),
    element("pre", { tabindex: "0" }, model),
  );
}

/** `start` is the fragment to open, and `site` the address that links made in the file lead to. */
export async function singleFile(title: string, start: string, site: string, still: Still): Promise<string> {
  const files = await Promise.all([...PROGRAM, ...CATALOG.files].map(pack));
  const packed: Packed = { files: Object.fromEntries(files), settings: { start, site } };
  const nonce = crypto.getRandomValues(new Uint32Array(4)).join("");
  const policy =
    `default-src 'none'; script-src 'nonce-${nonce}' 'wasm-unsafe-eval'; worker-src blob:; ` +
    "style-src data: 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

  // The browser's own serializer escapes the title. Within a script only `<` can do harm.
  const page = document.implementation.createHTMLDocument(title);
  page.documentElement.lang = "en";
  page.head.prepend(
    element("meta", { charset: "utf-8" }),
    element("meta", { "http-equiv": "Content-Security-Policy", content: policy }),
  );
  page.head.append(
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("link", { rel: "icon", href: await inline("icon.svg", "image/svg+xml") }),
    element("link", { rel: "stylesheet", href: await inline("app.css", "text/css") }),
  );
  page.body.append(
    stillPage(title, still),
    element("script", { id: "packed", type: "application/json" }, JSON.stringify(packed).replaceAll("<", "\\u003c")),
    element("script", { nonce, src: await inline("app.js", "text/javascript") }),
  );
  return `<!doctype html>\n${page.documentElement.outerHTML}\n`;
}
