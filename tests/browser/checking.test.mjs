import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { ENDLESS, TINY } from "./support/models.mjs";

const { append, button, example, paste, result, verdicts, visit, visitModel } = ui;

test("a first visit shows a short model, checked, with its first failure selected and the way to the lessons", async (t) => {
  const page = await visit(t);
  assert.deepEqual(await verdicts(page), ["holds", "fails", "1"]);
  assert.match(await page.locator(".result.selected").innerText(), /AfekStack is not strongly linearizable/);
  assert.match(await page.getByRole("complementary").innerText(), /^Lockstep checks .* New here\? Lesson 1$/);
  assert.match(await ui.modelText(page), /^object /);
  assert.match(await page.locator("#announcement").textContent(), /AfekStack is not strongly linearizable/);
});

test("the main job: write, break, mend, see the fork, stop a check, and share", async (t) => {
  const page = await visit(t);
  await ui.choose(page, "My models", "New model");
  await ui.headline(page, "Counter is strongly linearizable");
  await paste(page, example("herlihy-wing"));
  const found = await verdicts(page);
  assert.deepEqual(found.slice(0, 2), ["holds", "fails"]);

  await append(page, "");
  await page.keyboard.type("check HerlihyWing refines Qeue under Three");
  await page.getByRole("list", { name: "Problems" }).getByText("did you mean Queue?").waitFor();
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "Qeue");
  assert.equal(await page.locator(".results.stale").count(), 1);
  assert.equal(await page.locator("[data-verdict]").count(), 0);
  await button(page, "Fix").click();
  assert.deepEqual(await verdicts(page), [...found, "holds"]);

  await ui.selectCheck(page, 2);
  assert.match(await (await ui.view(page, "why")).innerText(), /enq\(1\)[^]*enq\(2\)/);

  await append(page, ENDLESS);
  const endless = result(page, found.length + 2);
  await endless.getByText(/[\d,]+ states/).waitFor();
  await button(endless, "Stop").click();
  assert.deepEqual(await verdicts(page), [...found, "holds", "unknown"]);

  const other = await visit(t, await ui.shared(page));
  await button(result(other, found.length + 2), "Stop").click();
  assert.deepEqual(await verdicts(other), [...found, "holds", "unknown"]);
  assert.equal(await other.locator(".result.selected").getAttribute("data-check"), "2");
  assert.equal(await ui.modelText(other), await ui.modelText(page));
});

/** Records the index of every check that the page hands to a worker, which is its job's first byte. */
async function recordChecks(page) {
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    window.checked = [];
    Worker.prototype.postMessage = function (message) {
      if (message.name === "check") window.checked.push(message.job[0]);
      post.call(this, message);
    };
  });
  return () => page.evaluate(() => window.checked);
}

test("an edit reruns only the checks that it touches", async (t) => {
  const page = await visitModel(t, `${TINY}lts C { init c }\ncheck C refines B\n`);
  assert.deepEqual(await verdicts(page), ["holds", "fails", "holds"]);
  const checked = await recordChecks(page);
  await paste(page, `// A comment moves every line.\n${TINY}lts C { init c; c -go-> c }\ncheck C refines B\n`);
  assert.deepEqual(await verdicts(page), ["holds", "fails", "fails"]);
  await page.keyboard.press("ControlOrMeta+z");
  assert.deepEqual(await verdicts(page), ["holds", "fails", "holds"]);
  assert.deepEqual(await checked(), [2]);
});

test("an endless check holds up neither the other checks nor the editor", async (t) => {
  const page = await visitModel(t, ENDLESS + TINY);
  await page.locator('[data-check="3"][data-verdict="fails"]').waitFor();
  await append(page, "check A refines A");
  await page.locator('[data-check="4"][data-verdict="holds"]').waitFor();
  assert.equal(await result(page, 1).getAttribute("data-verdict"), null);
});

test("a check that nobody asked for ends by itself, as unknown, and can be run on", async (t) => {
  const page = await visitModel(t, ENDLESS);
  assert.deepEqual(await verdicts(page), ["unknown"]);
  await button(page, "Run on").click();
  await button(page, "Stop").waitFor();
});

for (const [fault, message, verdict, words] of [
  ["runs out of memory", { Trap: { message: "RuntimeError: unreachable" } }, "unknown", /ran out of memory/],
  ["panics", { Panic: { message: "index out of bounds" } }, "error", /index out of bounds/],
]) {
  test(`a worker that ${fault} is replaced, and the text stays`, async (t) => {
    const page = await visitModel(t, TINY);
    await verdicts(page);
    await page.evaluate((data) => {
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (request) {
        if (request.name !== "check") return post.call(this, request);
        Worker.prototype.postMessage = post;
        this.postMessage = () => console.error("the broken worker was used again");
        this.dispatchEvent(new MessageEvent("message", { data }));
      };
    }, message);
    await append(page, "check A refines A");
    assert.deepEqual(await verdicts(page), ["holds", "fails", verdict]);
    assert.match(await result(page, 3).innerText(), words);
    await button(page, "Run on").click();
    assert.deepEqual(await verdicts(page), ["holds", "fails", "holds"]);
    assert.equal(await ui.modelText(page), `${TINY}check A refines A`);
  });
}

test("a result that differs from its expect says so", async (t) => {
  const page = await visitModel(t, `${TINY}check A refines B expect holds`);
  await verdicts(page);
  assert.match(await result(page, 3).innerText(), /expected to hold/);
});
