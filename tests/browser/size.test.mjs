import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { button, openTab, paste, profile, site, tab, verdicts, view } from "./support/harness.mjs";
import { ENDLESS } from "./support/models.mjs";

/** A profile that gets the full engine only once `release` is called. */
async function withoutFullEngine(t) {
  const context = await profile(t);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route("**/engine.wasm.xz", (route) => released.then(() => route.continue()));
  return { context, release };
}

function bytesSent(t) {
  const gzipped = (file) => gzipSync(readFileSync(join(site.folder, file)), { level: 9 }).length;
  const sizes = [...new Set(site.sent.splice(0))].map((file) => [file, gzipped(file)]);
  const total = sizes.reduce((sum, [, bytes]) => sum + bytes, 0);
  for (const [file, bytes] of [...sizes, ["total", total]]) t.diagnostic(`${file}: ${(bytes / 1000).toFixed(1)} KB`);
  return total;
}

test("a first visit needs at most 1,200 KB, gzipped, for all of its verdicts", async (t) => {
  const { context, release } = await withoutFullEngine(t);
  const page = await tab(context);
  assert.deepEqual((await verdicts(page)).slice(0, 2), ["holds", "fails"]);
  const total = bytesSent(t);
  release();
  await view(page, "why");
  assert.ok(!site.sent.some((file) => file.endsWith("layout.js")));
  await openTab(page, "Graph");
  await view(page, "graph");
  bytesSent(t);
  assert.ok(total <= 1_200_000, `it takes ${total} bytes; was the site built with --debug?`);
});

test("a long check moves to the full engine once that has loaded", async (t) => {
  const { context, release } = await withoutFullEngine(t);
  const page = await tab(context, "#/examples/choices");
  await verdicts(page);
  const moved = page.waitForEvent("worker", (worker) => worker.url().endsWith("engine.js"));
  await paste(page, ENDLESS);
  await page.getByText(/^[\d,]+ states$/).waitFor();
  const dropped = Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
  release();
  await Promise.all([moved, dropped]);
  await button(page, "Stop").click();
  assert.deepEqual(await verdicts(page), ["unknown"]);
});
