import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { ROOT } from "./support/server.mjs";

const { assertAccessible, assertFitsWidth, button, PHONE, visit } = ui;
const lessons = readdirSync(join(ROOT, "assets/lessons")).map((file) => file.replace(/\.md$/, ""));

async function gallery(t, options) {
  const page = await visit(t, "#/gallery", options);
  await page.locator("tbody").first().waitFor();
  await page.waitForFunction(() => !document.querySelector('tbody[aria-busy="true"]'));
  return page;
}

/** Scrolls to each live figure of a lesson, and waits until it has its result. */
async function wakeFigures(page) {
  await page.locator(".onward").waitFor();
  for (const figure of await page.locator(".live").all()) {
    await figure.scrollIntoViewIfNeeded();
    await figure.locator(".result[data-verdict], .history-verdict[data-is]").first().waitFor({ state: "attached" });
    await figure.locator('.view-panel:not(:has([aria-busy="true"])), .history-board').waitFor();
  }
}

test("the gallery computes a verdict for every example, and is searched and filtered", async (t) => {
  const page = await gallery(t);
  assert.equal(await page.locator("tbody:has(.verdict)").count(), ui.exampleNames.length);
  await assertAccessible(page);
  const objects = () => page.locator('th[scope="row"]').allInnerTexts();
  await page.getByRole("searchbox").fill("michael-scott");
  assert.deepEqual(await objects(), ["Treiber", "MichaelScott"]);
  await button(page.locator(".gallery > .row"), "Linearizable, but not strongly").click();
  assert.deepEqual(await objects(), ["MichaelScott"]);
  await page.getByRole("searchbox").fill("no such thing");
  await page.getByText("No example matches.").waitFor();

  await page.getByRole("searchbox").fill("MichaelScott");
  await page.getByRole("link", { name: "No", exact: true }).click();
  await page.locator(".result.selected").getByText("MichaelScott is not strongly linearizable").waitFor();
});

for (const lesson of lessons) {
  test(`the figures of ${lesson} come alive, on a phone too`, async (t) => {
    const page = await visit(t, `#/lessons/${lesson}`, PHONE);
    await wakeFigures(page);
    assert.ok((await page.locator(".live").count()) > 0);
    assert.deepEqual(await page.locator(".surprise, .problems li").allInnerTexts(), []);
    await assertFitsWidth(page);
  });
}

test("a lesson leads to the check that it quotes, to the glossary and to the next lesson", async (t) => {
  const page = await visit(t, "#/lessons");
  await page.getByRole("link", { name: "Histories and linearizability" }).click();
  await wakeFigures(page);
  await assertAccessible(page);
  await button(page.locator(".live"), "linearizable").first().click();
  assert.match(await page.locator(".definition").innerText(), /put in one order/);
  await page.keyboard.press("Escape");

  const opened = page.context().waitForEvent("page");
  await page.getByRole("link", { name: "is linearizable", exact: true }).last().click();
  await (await opened).locator(".result.selected").getByText("Locked is linearizable").waitFor();
  await page.getByRole("link", { name: "Next" }).click();
  await page.getByRole("heading", { name: "Traces against simulations" }).waitFor();
});

test("the help has the language on one page, and the glossary", async (t) => {
  const page = await visit(t, "#/help");
  await page.locator(".jumps").getByRole("link", { name: "Workloads" }).click();
  await page.waitForFunction(() => Math.abs(document.getElementById("at-workloads")?.getBoundingClientRect().top) < 50);
  await assertAccessible(page);
  await page.getByRole("link", { name: "Glossary" }).click();
  await page.getByRole("heading", { name: "hyperproperty", exact: true }).waitFor();
});

test("the gallery, the lists and the help fit a phone", async (t) => {
  const page = await gallery(t, PHONE);
  await assertFitsWidth(page);
  for (const [address, title] of [
    ["exercises", "Exercises"],
    ["help", "The model language"],
    ["help/teaching", "Teaching with Lockstep"],
  ]) {
    await page.goto(`${ui.site.url}#/${address}`);
    await page.getByRole("heading", { name: title, exact: true }).waitFor();
    await assertFitsWidth(page);
  }
});

test("after a visit to one page of the course, the others work offline", async (t) => {
  const page = await visit(t, "#/lessons", { serviceWorkers: "allow" });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await page.context().setOffline(true);
  const offline = await ui.tab(page.context(), `#/lessons/${lessons[0]}`);
  await wakeFigures(offline);
  assert.equal(await offline.locator(".result").last().getAttribute("data-verdict"), "fails");
});

test("a lesson that does not exist says so", async (t) => {
  const page = await visit(t, "#/lessons/none");
  assert.match(await page.locator("main").innerText(), /no such page/);
});
