// Work that is not yet saved outlives other tabs, other pages and Escape.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { TINY } from "./support/models.mjs";
import { press, stepsOf } from "./support/views.mjs";

const { button, openTab, verdicts, view, visit } = ui;

async function lookAtHelp(page) {
  await page.getByRole("link", { name: "Help" }).click();
  await page.getByRole("heading", { name: "The model language" }).waitFor();
  await page.goBack();
  await page.locator(".workbench").waitFor();
}

test("the undo history outlives a look at Help", async (t) => {
  const page = await ui.visitModel(t, TINY);
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.type("x");
  await lookAtHelp(page);
  await page.locator(".cm-content").press("ControlOrMeta+z");
  assert.equal(await ui.modelText(page), TINY);
});

test("steps, a game and half-filled forms outlive other views, Help and Escape", async (t) => {
  const page = await visit(t, "#/examples/lost-update?check=1&view=step");
  await press(stepsOf(await view(page, "step"), 1));
  await page.getByRole("textbox", { name: "Expression" }).fill("count >");
  await openTab(page, "Play");
  await press((await view(page, "play")).getByRole("button", { name: /^Attack/ }));
  await press(stepsOf(page, 0));
  await ui.choose(page, "Export", "An exercise");
  await page.getByRole("textbox", { name: "Task" }).fill("Half a thought");
  await page.keyboard.press("Escape");

  await lookAtHelp(page);
  await (await view(page, "play")).getByText("Step 1: T0 calls").waitFor();
  await openTab(page, "Step");
  await (await view(page, "step")).getByText("Step 1: T1 calls").waitFor();
  assert.equal(await page.getByRole("textbox", { name: "Expression" }).inputValue(), "count >");
  await ui.choose(page, "Export", "An exercise");
  assert.equal(await page.getByRole("textbox", { name: "Task" }).inputValue(), "Half a thought");
});

test("two tabs on one exercise keep both answers", async (t) => {
  const context = await ui.profile(t);
  const pages = [await ui.tab(context, "#/exercises/08-look-back"), await ui.tab(context, "#/exercises/08-look-back")];
  const box = (page, name) => page.getByRole("checkbox", { name, exact: true });
  await box(pages[1], "done with end").waitFor();
  await box(pages[0], "idle with start").click();
  await pages[1].waitForFunction(() => localStorage.length > 0);
  await box(pages[1], "done with end").click();
  await pages[1].getByText("Both answers are saved").waitFor();

  const later = await ui.tab(context, "#/exercises/08-look-back");
  const ticked = (name) => later.getByRole("checkbox", { name, exact: true, checked: true }).waitFor();
  await ticked("idle with start");
  await button(later, "Show the other").click();
  await ticked("done with end");
  assert.equal(await box(later, "idle with start").isChecked(), false);
});

test("a closing brace steps over the editor's own, and the results of deleted checks go", async (t) => {
  const page = await ui.visitModel(t, TINY);
  await verdicts(page);
  await ui.append(page, "\n");
  await page.keyboard.type("lts C {\ninit c\n}");
  assert.equal(await ui.modelText(page), `${TINY}\nlts C {\n  init c\n}`);
  await ui.paste(page, `${TINY.replace("check B refines A\n", "")}lts`);
  await ui.result(page, 1).waitFor({ state: "hidden" });
  assert.equal(await page.locator(".result:visible").count(), 1);
});

test("an undefined mean does not offer to run on", async (t) => {
  const text =
    "object O { method f() { } }\nclient C { shared x = 0; thread { while x == 0 { } } }\ncheck C with O max mean x";
  const page = await ui.visitModel(t, text);
  assert.deepEqual(await verdicts(page), ["unknown"]);
  assert.equal(await button(page, "Run on").count(), 0);
});
