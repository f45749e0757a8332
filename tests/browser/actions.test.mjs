import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, button, modelText, verdicts, visit, visitModel } from "./support/harness.mjs";

test("Build the attack opens a client that tells the two objects apart, and Back returns", async (t) => {
  const page = await visit(t, "#/examples/herlihy-wing?check=2");
  await button(page, "Build the attack").click();
  await page.getByText("Attack on HerlihyWing").last().waitFor();
  assert.deepEqual(await verdicts(page), ["1", "1/2"]);
  await page.goBack();
  await page.locator(".result.selected").getByText("is not strongly linearizable").waitFor();
});

const wrapping = (limit) => `const THREADS = 1
const OPS = 1
object Wrapping { shared n = 0; method next() { return faa(n, 1) % ${limit} } }
atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
workload W { threads THREADS { OPS times next() } }
check Wrapping refines Counter under W
`;

test("Push the bounds finds the first workload that fails, and writes it into the model", async (t) => {
  const page = await visitModel(t, wrapping(3));
  await button(page, "Push the bounds").click();
  await page.getByRole("checkbox", { name: "THREADS = 1" }).uncheck();
  await button(page, "Start").click();
  await page.getByText("It fails at OPS = 4.").waitFor();
  await assertAccessible(page);
  await button(page, "Use these values, and see why").click();
  assert.deepEqual(await verdicts(page), ["fails"]);
  assert.equal(await modelText(page), wrapping(3).replace("OPS = 1", "OPS = 4"));
});

test("Push the bounds can be stopped, and says how far the check held", async (t) => {
  const page = await visitModel(t, wrapping(100_000));
  await button(page, "Push the bounds").click();
  await button(page, "Start").click();
  await page.locator(".bounds .holds").first().waitFor();
  await button(page, "Stop").click();
  await page.getByText(/^It holds as far as it was tried, up to THREADS = \d/).waitFor();
});

test("Push the bounds offers to name the sizes of a model without constants", async (t) => {
  const page = await visitModel(
    t,
    wrapping(3)
      .replace(/const.*\n/g, "")
      .replace(/THREADS|OPS/g, "1"),
  );
  await button(page, "Push the bounds").click();
  await button(page, "Make its sizes constants").click();
  await button(page, "Start").waitFor();
});
