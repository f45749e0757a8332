// Starts the page.

import start from "lockstep-web";
import { compile, prepare, starter } from "./release";

const isFramed = parent !== self;

async function boot(): Promise<void> {
  const loading = document.getElementById("loading");
  try {
    await prepare();
    // The engine downloads beside the app. Should that fail, the first check tries again and says so.
    starter.load().catch(() => undefined);
    await start({ module_or_path: await compile("app.wasm") });
    loading?.remove();
  } catch (error) {
    const status = loading?.querySelector('[role="status"]');
    if (!status) return;
    const advice = isFramed
      ? "The page around it must allow scripts, WebAssembly and workers."
      : "Try reloading the page.";
    status.textContent = `Lockstep could not start. ${advice} (${String(error)}) `;
    const out = { href: location.href, target: "_blank", rel: "noopener", textContent: "Open it by itself" };
    if (isFramed && !loading?.querySelector("a")) status.after(Object.assign(document.createElement("a"), out));
  }
}

void boot();
