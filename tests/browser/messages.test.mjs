import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { hinted, openView, playOut, press, stepsOf } from "./support/views.mjs";

test("servers have lanes, and the user delivers a request by hand", async (t) => {
  const page = await ui.visit(t, "#/examples/abd");
  const why = await openView(page, "OneWriter is not strongly linearizable", "Why");
  await why.locator("svg text", { hasText: "S2" }).first().waitFor();
  await ui.assertAccessible(page);
  const panel = await openView(page, "OneWriter is linearizable", "Step");
  await press(stepsOf(panel, 0).first());
  await press(stepsOf(panel, 0).filter({ hasText: "server 1 handles" }));
  await panel.getByText("Step 2: server 1 handles T0's update([1,0,1]): copy ← [1,0,1]").first().waitFor();
});

test("no order of ABD's writes can be defended, and Simulation shows what is settled", async (t) => {
  const page = await ui.visit(t, "#/examples/abd");
  const panel = await openView(page, "is not strongly linearizable for write", "Play");
  await press(panel.getByRole("button", { name: /^Defend/ }));
  await panel.getByText("Which order do you settle on?").waitFor();
  assert.match(await playOut(panel, () => panel.locator(".choice").first()), /^You lose[^]*no defence wins/);
  await (await openView(page, "is strongly linearizable for write", "Simulation")).getByText("Nothing is settled yet").waitFor();
});

test("schedulers share a line, and an oblivious one is played as one list", async (t) => {
  const page = await ui.visit(t, "#/examples/weaker-schedulers");
  const panel = await openView(page, "Unary against oblivious", "Play");
  assert.equal(await page.locator(".comparison", { hasText: "Snapshot against weak" }).locator(".result").count(), 3);
  assert.match(await playOut(panel, () => hinted(panel)), /^You scored 1\/2, the optimum/);
});
