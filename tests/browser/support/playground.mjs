// What a user does in the playground, and what they read off it.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { browsers } from "./browsers.mjs";
import { ROOT } from "./server.mjs";

/** How long to wait for anything. It only keeps a broken page from hanging the tests. */
export const PATIENCE_MS = Number(process.env.LOCKSTEP_PATIENCE_MS ?? 120_000);

export function launchChromium(...flags) {
  return chromium.launch({ executablePath: browsers.chromium, args: ["--disable-gpu", "--disable-quic", ...flags] });
}

export const exampleNames = readdirSync(join(ROOT, "assets/examples"))
  .filter((file) => file.endsWith(".lks"))
  .map((file) => file.slice(0, -".lks".length));

export function example(name) {
  return readFileSync(join(ROOT, "assets/examples", `${name}.lks`), "utf8");
}

export function button(scope, name) {
  return scope.getByRole("button", { name, exact: true });
}

/** The row of a check, counted from 1. */
export function result(page, number) {
  return page.locator(`.result[data-check="${number}"]`);
}

/** Waits until every check of the present text has ended, and gives each one's value or verdict. */
export async function verdicts(page) {
  const read = await page
    .locator(".results")
    .first()
    .evaluateHandle(
      (list, patience) =>
        new Promise((resolve, reject) => {
          const giveUp = Date.now() + patience;
          const look = () => {
            const rows = [...list.ownerDocument.querySelectorAll(".result")].map((row) => row.dataset);
            if (rows.length > 0 && rows.every((row) => row.verdict))
              resolve(rows.map((row) => row.value ?? row.verdict));
            else if (Date.now() > giveUp) reject(new Error(`no verdicts in: ${list.ownerDocument.body.innerText}`));
            else setTimeout(look, 30);
          };
          look();
        }),
      PATIENCE_MS,
    );
  return read.jsonValue();
}

/** Waits for a result that says `words`. */
export async function headline(page, words) {
  await page.locator("[data-verdict]").filter({ hasText: words }).first().waitFor();
}

/** Unfolds the results first, if a view has folded them. */
export async function selectCheck(page, number) {
  await result(page, number).waitFor({ state: "attached" });
  if (!(await result(page, number).isVisible())) await page.getByRole("button", { name: /^All \d+ results/ }).click();
  await result(page, number).locator(".verdict").click();
}

/** Opens a tab, such as "Step" or "Draw". */
export async function openTab(page, name) {
  await page.getByRole("tab", { name, exact: true }).click();
}

/** The panel of a view, such as "why", once it waits for nothing. */
export async function view(page, name) {
  const panel = page.locator(`.view-panel[data-view="${name}"]:not(.stale, :has([aria-busy="true"]))`);
  await panel.waitFor();
  return panel;
}

export async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.locator(".menu:popover-open").locator("a, button").filter({ hasText: item }).first().click();
}

/** Pastes over the whole text. */
export async function paste(page, text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.locator(".cm-content").evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** Types at the end of the text. */
export async function append(page, text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText(text);
}

/** Does something that saves a file, and gives the file's name and text. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}

/** The whole text. The editor itself holds only the lines in sight. */
export async function modelText(page) {
  return (await downloaded(page, () => choose(page, "Export", "The model"))).text;
}

/** What Share offers: its "Link" or its "Snippet". */
export async function shared(page, field = "Link") {
  await button(page, "Share").click();
  const text = await page.getByRole("textbox", { name: field, exact: true }).inputValue();
  await page.keyboard.press("Escape");
  return text;
}

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Fails if axe-core finds anything serious on the page as it is now, in either theme. */
export async function assertAccessible(page) {
  await page.evaluate(axeSource);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    const found = serious.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`),
    );
    assert.deepEqual(found, [], `in the ${colorScheme} theme`);
  }
}

/** Fails unless there is such a thing, and all of each is on the screen: not scrolled away, clipped or covered. */
export async function assertInSight(locator) {
  await locator.first().waitFor();
  const isSeen = (element) => {
    const lines = [...element.getClientRects()].filter(({ width }) => width > 0);
    const isOnTop = (x, y) => {
      const top = element.ownerDocument.elementFromPoint(x, y);
      return element.contains(top) || (element instanceof SVGElement && element.ownerSVGElement?.contains(top));
    };
    const edges = ({ left, right, top, bottom, width, height }) => [
      [left + width / 2, top + 2],
      [left + width / 2, bottom - 2],
      [left + 2, top + height / 2],
      [right - 2, top + height / 2],
    ];
    return lines.length > 0 && lines.flatMap(edges).every(([x, y]) => isOnTop(x, y));
  };
  // A view takes a few frames to fit itself.
  for (const part of await locator.all()) {
    let tries = 0;
    while (!(await part.evaluate(isSeen))) {
      assert.ok(++tries < 50, `out of sight: ${part} ${(await part.textContent()).slice(0, 80)}`);
      await locator.page().waitForTimeout(100);
    }
  }
}

/** Fails if the page itself scrolls sideways. */
export async function assertFitsWidth(page) {
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.ok(width <= page.viewportSize().width, `the page is ${width} pixels wide`);
}
