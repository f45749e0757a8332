import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const RACY = `object Racy {
  shared n = 0
  method inc() {
    R1: let old = n
    W2: n = old + 1
  }
  method read() { return n }
}
workload W { threads 2 { inc(); read() } }
`;

test("Fix all leads from pasted code to a verdict", async (t) => {
  const pasted = RACY.replace("old = n", "old = this.n").replace("n = old", "n := old");
  const page = await ui.visitModel(t, `${pasted}check Racy refines Counter under W\n`);
  await ui.button(page, "Fix all").click();
  await ui.headline(page, "Racy is not linearizable");
  assert.match(await ui.modelText(page), /W2: n = old \+ 1[^]*atomic object Counter/);
});

test("a check shows its title, and its steps their labels", async (t) => {
  const page = await ui.visitModel(t, `${RACY}check "No update is lost": Racy is linearizable under W\n`);
  await ui.headline(page, "No update is lost");
  await (await ui.view(page, "why")).locator("svg text", { hasText: "W2" }).first().waitFor();
});

test("a green tick shows its warning", async (t) => {
  const page = await ui.visitModel(t, `${RACY}check Racy refines Racy under W\n`);
  await ui.result(page, 1).getByText("with a warning").waitFor();
  await page.locator(".callout.warning", { hasText: "compared with itself" }).waitFor();
});
