// Starts one browser and one server for a test file, and gives each test profiles of its own.
//
//   test("…", async (t) => {
//     const page = await visit(t, "#/examples/linked?check=2&view=step");
//     assert.deepEqual(await verdicts(page), ["holds", "holds"]);
//   });
//
// A test fails if its page logs an error, throws, or asks another host for anything.

import assert from "node:assert/strict";
import { after } from "node:test";
import { launchChromium, PATIENCE_MS } from "./playground.mjs";
import { serve } from "./server.mjs";

export * from "./playground.mjs";

export const site = await serve();
const usual = await launchChromium();
after(async () => {
  await usual.close();
  site.close();
});

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export const SIZES = {
  "a projector": { viewport: { width: 1280, height: 720 } },
  "a laptop": { viewport: { width: 1440, height: 900 } },
  "a phone": PHONE,
};

/** A new profile. Besides Playwright's options it takes `allow`, a pattern for expected errors, and another `browser`. */
export async function profile(t, { allow, browser = usual, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    serviceWorkers: "block",
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (event) => faults.push(String(event.error())));
  context.on("request", (request) => {
    const { protocol, hostname } = new URL(request.url());
    if (protocol.startsWith("http") && hostname !== "127.0.0.1") faults.push(`asked for ${request.url()}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(
      faults.filter((fault) => !allow?.test(fault)),
      [],
    );
  });
  return context;
}

/** A new tab of a profile, at a fragment or a whole address. */
export async function tab(context, address = "") {
  const page = await context.newPage();
  await page.goto(new URL(address, site.url).href);
  return page;
}

/** A tab in a new profile. */
export async function visit(t, address = "", options = {}) {
  return tab(await profile(t, options), address);
}

/** The playground in a new profile, with `text` opened in it as a file. */
export async function visitModel(t, text, options = {}) {
  const page = await visit(t, "#/lessons", options);
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "model.lks", mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.locator(".workbench").waitFor();
  return page;
}
