import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const LOCK = `object Spin {
  shared held = false
  method lock() { while swap(held, true) {} }
  method unlock() { held = false }
}
`;
const RACY = "object Racy { shared n = 0; method next() { n = (n + 1) % 3; return n } }\n";

const finding = (page, words, verdict) => page.locator(`[data-finding="${words}"][data-verdict="${verdict}"]`);
const examined = (page) => page.locator('.findings[aria-busy="false"]').waitFor();

test("an object alone is examined, each finding opens its views, and one click writes the checks", async (t) => {
  const page = await ui.visit(t);
  await ui.paste(page, LOCK);
  await finding(page, "deadlock-free", "holds").waitFor();
  await examined(page);
  await finding(page, "starvation-free", "fails").click();
  await (await ui.view(page, "why")).getByText("gets turns for ever").first().waitFor();
  await ui.assertAccessible(page);
  await ui.button(page, "Be the scheduler").click();
  await (await ui.view(page, "play")).getByText("Find a loop").waitFor();
  await ui.button(page, "Write as checks").click();
  assert.deepEqual(await ui.verdicts(page), ["holds", "holds", "fails", "fails", "fails", "fails", "holds"]);
  assert.match(await ui.modelText(page), /check Spin is starvation-free under Forever2 expect fails/);
  assert.equal(await page.locator(".findings").count(), 0);
});

test("any other object is examined from its name, and the model's checks come back", async (t) => {
  const page = await ui.visit(t);
  await ui.paste(page, `${LOCK}${RACY}workload W { thread { lock() } }\ncheck Spin is lock-free under W\n`);
  await ui.headline(page, "Spin is lock-free");
  await page.locator(".cm-line").filter({ hasText: "object Racy" }).click();
  await ui.button(page, "Examine Racy").click();
  await finding(page, "linearizable", "fails").waitFor();
  await (await ui.view(page, "why")).getByText("no order").first().waitFor();
  await ui.button(page, "Back to the checks").click();
  assert.deepEqual(await ui.verdicts(page), ["holds"]);
});

test("pushing the bounds names a workload's sizes, and concludes in one sentence", async (t) => {
  const page = await ui.visit(t);
  await ui.paste(page, `${RACY}workload W { threads 1 { next() } }\ncheck Racy is linearizable under W\n`);
  await ui.headline(page, "Racy is linearizable");
  await ui.button(page, "Push the bounds").click();
  await ui.button(page, "Make its sizes constants").click();
  await ui.button(page, "Start").click();
  await page.getByRole("dialog").getByText("It fails at THREADS = 2, ROUNDS = 1.").waitFor();
});
