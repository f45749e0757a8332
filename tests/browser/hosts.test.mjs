// Frames on course platforms, small devices and older browsers.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { ENDLESS, TINY } from "./support/models.mjs";

const { button, site, verdicts, view } = ui;

async function framed(t, address, sandbox, options = {}) {
  const frame = `<iframe sandbox="${sandbox}" src="${address}" width="1300" height="800"></iframe>`;
  site.pages.set("platform.html", `<!doctype html><link rel="icon" href="data:,">${frame}`);
  // Playwright's own way to block service workers throws in a sandbox.
  return (await ui.visit(t, "platform.html", { serviceWorkers: "allow", ...options })).frameLocator("iframe");
}

async function publishSingleFile(t, text) {
  const author = await ui.visitModel(t, text);
  await verdicts(author);
  site.pages.set("single.html", (await ui.downloaded(author, () => ui.choose(author, "Export", "One HTML file"))).text);
  return author;
}

test("the site and the single file work where a frame allows only scripts", async (t) => {
  const author = await publishSingleFile(t, TINY);
  for (const address of ["single.html", await ui.shared(author)]) {
    const frame = await framed(t, address, "allow-scripts");
    assert.deepEqual(await verdicts(frame), ["holds", "fails"]);
    await ui.openTab(frame, "Graph");
    await (await view(frame, "graph")).locator(".state").first().waitFor();
    await ui.openTab(frame, "Step");
    await frame.getByRole("textbox", { name: "Expression" }).fill("state");
    await frame.getByRole("textbox", { name: "Expression" }).press("Enter");
    await frame.locator(".watches li").waitFor();
  }
});

test("without scripts the single file shows its model and verdicts, and the site says what it needs", async (t) => {
  const [text, allow] = [`// </pre><b>\n${TINY}`, /Blocked script execution/];
  await publishSingleFile(t, text);
  const file = await framed(t, "single.html", "", { allow });
  assert.equal(await file.locator("pre").textContent(), text);
  assert.deepEqual(await file.getByRole("listitem").allTextContents(), ["✓B refines A", "✗A does not refine B"]);
  assert.ok((await file.getByRole("link").getAttribute("href")).startsWith(site.url));
  const served = await framed(t, "./", "", { allow });
  await served.getByRole("link", { name: "Open Lockstep by itself" }).waitFor();
  assert.equal(await served.getByText("Loading").isVisible(), false);
});

test("a phone runs two checks at once, in a sum of memory that it can bear", async (t) => {
  const context = await ui.profile(t, ui.PHONE);
  await context.addInitScript(() => {
    Object.defineProperties(navigator, { hardwareConcurrency: { value: 8 }, deviceMemory: { value: undefined } });
    const post = Worker.prototype.postMessage;
    window.budgets = new Map();
    Worker.prototype.postMessage = function (request) {
      if (request.name === "check") window.budgets.set(this, request.device.unasked);
      post.call(this, request);
    };
  });
  const page = await ui.tab(context, "#/lessons");
  const checks = ["", "backward ", "progressively "].map((kind) => `check Ticker ${kind}refines Idle under Always\n`);
  await page.waitForFunction(() => performance.getEntriesByName("full engine").length > 0);
  const file = { name: "model.lks", mimeType: "text/plain", buffer: Buffer.from(ENDLESS + checks.join("")) };
  await page.locator("input[type=file]").setInputFiles(file);
  await page.locator(".remark", { hasText: "states" }).nth(1).waitFor();
  assert.equal(await page.locator(".remark", { hasText: "waiting" }).count(), 2);
  assert.deepEqual(await page.evaluate(() => [...window.budgets.values()]), [128 << 20, 128 << 20]);
});

test("both themes need no light-dark()", async (t) => {
  const [release] = readdirSync(join(site.folder, "releases"));
  assert.doesNotMatch(readFileSync(join(site.folder, "releases", release, "app.css"), "utf8"), /light-dark\(/);
  const [light, dark] = ["rgb(246, 246, 243)", "rgb(20, 22, 27)"];
  for (const [colorScheme, colours] of Object.entries({ light: [light, dark], dark: [dark, light] })) {
    const page = await ui.visit(t, "#/lessons", { colorScheme });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const before = await background();
    await page.getByRole("button", { name: /^Use the .* theme/ }).click();
    assert.deepEqual([before, await background()], colours);
  }
});

test("Share offers no link that Chromium would refuse", async (t) => {
  const noise = randomBytes(1_700_000)
    .toString("base64")
    .replace(/.{100}/g, "$&\n// ");
  const page = await ui.visitModel(t, `${TINY}// ${noise}`);
  await button(page, "Share").click();
  await page.getByText("over 2 MiB long").waitFor();
  await button(page, "Download the model instead").waitFor();
  assert.equal(await page.getByRole("textbox", { name: "Link" }).count(), 0);
});
