// What is on the screen without any scrolling, at each size.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { LONG_LIST } from "./support/models.mjs";
import { press } from "./support/views.mjs";

const { assertInSight, button, openTab, selectCheck, verdicts, view, visit } = ui;

async function assertWhyInSight(page) {
  const why = await view(page, "why");
  await assertInSight(why.locator(".lead"));
  await assertInSight(why.locator(".episode-words p"));
  await assertInSight(why.locator(".view-actions .primary"));
}

async function key(page, name) {
  await page.keyboard.press(name);
  await page.locator('.view-panel:not(:has([aria-busy="true"]))').first().waitFor();
}

for (const [size, options] of Object.entries(ui.SIZES)) {
  test(`on ${size}, a first visit shows what this is, three results, and the way into the defence`, async (t) => {
    const page = await visit(t, "", options);
    assert.deepEqual(await verdicts(page), ["holds", "fails", "1"]);
    await view(page, "why");
    await assertInSight(page.getByRole("link", { name: "New here? Lesson 1" }));
    await assertInSight(page.locator(".cm-line").first());
    await assertInSight(page.locator(".result"));
    await assertInSight(button(page, "Try to defend it"));

    await selectCheck(page, 3);
    await assertInSight(page.locator(".why-point").getByText("whoever sees guess learns secret"));
    await assertWhyInSight(page);
    await selectCheck(page, 2);
    await button(page, "Try to defend it").click();
    const play = await view(page, "play");
    await assertInSight(play.locator(".prompt"));
    await assertInSight(play.locator(".choice"));
    await assertInSight(play.locator(".memory"));
  });

  test(`on ${size}, among seven checks Why has its point in sight, and Step goes from the fork to the end`, async (t) => {
    const page = await visit(t, "#/examples/stack-leak", options);
    await verdicts(page);
    for (const check of [6, 2]) {
      await selectCheck(page, check);
      await assertWhyInSight(page);
    }
    await button(page, "Step through it").click();
    const step = await view(page, "step");
    assert.equal(await page.locator(".result:visible").count(), 1);
    await key(page, "End");
    await assertInSight(step.getByText("so AfekStack is not strongly linearizable"));
    await press(button(step, "Back to the fork"));
    await assertInSight(step.getByText("The future forks here."));
    for (const name of [/future A/, /future B/]) await assertInSight(step.getByRole("button", { name }));
    await assertInSight(step.locator(".memory"));
  });

  test(`on ${size}, a long run keeps its current step, its moves and its whole heap in sight`, async (t) => {
    const page = await ui.visitModel(t, LONG_LIST, options);
    await verdicts(page);
    const gutter = () => page.locator(".cm-gutters").evaluate((element) => element.offsetWidth);
    const before = await gutter();
    await openTab(page, "Step");
    const step = await view(page, "step");
    await key(page, "Shift+R");
    await step.locator(".heap").waitFor();
    await key(page, "ArrowLeft");
    for (const part of [".step.current .halo", ".offer", ".heap", ".memory .slot"])
      await assertInSight(step.locator(part));
    assert.equal(await step.locator(".heap").evaluate((heap) => heap.scrollWidth - heap.clientWidth), 0);
    await step.getByRole("slider").fill("2");
    await step.getByText("Step 2:").waitFor();
    await assertInSight(step.locator(".step.current .halo"));
    assert.equal(await gutter(), before);
    await ui.assertFitsWidth(page);
  });

  test(`on ${size}, the attacker has the moves and the memory in sight`, async (t) => {
    const page = await visit(t, "#/examples/herlihy-wing?check=2&view=play", options);
    const play = await view(page, "play");
    await press(play.getByRole("button", { name: /^Attack/ }));
    for (const thread of "01") await key(page, thread);
    for (const part of [".prompt", ".offer", ".memory"]) await assertInSight(play.locator(part));
  });
}

test("a deep tree folds its later forks, which open on a click", async (t) => {
  const page = await visit(t, "#/examples/stalling?check=4", ui.SIZES["a projector"]);
  const why = await view(page, "why");
  await assertInSight(why.locator(".episode:visible h2"));
  await why.getByRole("button", { name: /^Show the 2 futures of A$/ }).click();
  await why.getByText("A1", { exact: true }).waitFor();
});

test("an embedded frame fits the fork", async (t) => {
  const author = await visit(t, "#/examples/stack-leak?check=2");
  await verdicts(author);
  const link = (await ui.shared(author, "Snippet")).match(/src="([^"]*)"/)[1];
  await assertWhyInSight(await visit(t, link, { viewport: { width: 640, height: 560 } }));
});

test("selecting a check shows its code, and Build the attack the new client", async (t) => {
  const page = await visit(t, "#/examples/stack-leak", ui.SIZES["a projector"]);
  const line = (hasText) => page.locator(".cm-line", { hasText });
  await verdicts(page);
  await selectCheck(page, 5);
  await assertInSight(line("client Leak {"));
  await selectCheck(page, 2);
  await assertInSight(line("object AfekStack {"));
  await button(page, "Build the attack").click();
  await page.getByText("Attack on AfekStack").last().waitFor();
  await assertInSight(line(/^client /).last());
});

test("on a phone, drawing keeps the verdict in sight", async (t) => {
  const page = await visit(t, "#/lessons", ui.PHONE);
  await ui.choose(page, "My models", "New drawing");
  await verdicts(page);
  await assertInSight(page.locator(".source-card .verdict-line", { hasText: "Impl refines Spec" }));
});

test("a lesson's figure has only the controls that it speaks of, and a backward simulation has its pairs", async (t) => {
  const page = await visit(t, "#/lessons/05-simulations");
  const [forward, backward] = [0, 1].map((index) => page.locator(".live").nth(index));
  await forward.scrollIntoViewIfNeeded();
  await view(forward, "simulation");
  const controls = await forward.locator(".view-panel .button:visible").all();
  assert.deepEqual(await Promise.all(controls.map((one) => one.getAttribute("aria-label"))), ["To the start", "Undo"]);
  await backward.scrollIntoViewIfNeeded();
  await backward.getByText("(paid, t_paid), (paid, c_paid)").waitFor();
  assert.equal(await backward.locator(".link").count(), 4);
});
