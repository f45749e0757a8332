import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { ROOT } from "./support/server.mjs";
import { press, stepsOf } from "./support/views.mjs";

const { assertAccessible, button, paste, profile, tab, visit } = ui;

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const solution = (file) => read(`engine/tests/course/solutions/${file}`);
const stored = (page) => page.evaluate(() => ({ ...localStorage }));
const myAnswer = async (page) => (await ui.downloaded(page, () => button(page, "Download my answer").click())).text;

/** Waits for the mark of the present answer. */
async function marked(page, outcome, hasText = "") {
  await page.locator(`.marking[data-outcome="${outcome}"][aria-busy="false"]`, { hasText }).waitFor();
}

async function tick(page, pairs) {
  for (const [, left, right] of pairs.matchAll(/\((\w+), (\w+)\)/g)) {
    await page.getByRole("checkbox", { name: `${left} with ${right}`, exact: true }).click();
  }
}

async function withStorage(t, entries) {
  const page = await visit(t, "#/lessons");
  await page.evaluate((entries) => Object.assign(localStorage, entries), entries);
  return page.context();
}

test("a mended object is marked as it is typed, and is kept, downloaded and started over", async (t) => {
  const page = await visit(t, "#/exercises/02-no-lock");
  await marked(page, "failed", "Tickets is not linearizable");
  await button(page, "Show a hint (2 left)").click();
  await assertAccessible(page);
  await paste(page, read("assets/exercises/02-no-lock.lks").replace("threads 3", "threads 1"));
  await marked(page, "failed", "The change to Three does not count");
  await paste(page, solution("02-no-lock.lks"));
  await marked(page, "passed", "lock-free");

  await page.reload();
  await marked(page, "passed");
  assert.equal(await page.locator(".hints li").count(), 1);
  assert.equal(await myAnswer(page), solution("02-no-lock.lks"));
  await button(page, "Start over").click();
  await marked(page, "failed");
  await page.locator(".kicker a").click();
  await page.getByText(/^1 of \d+ solved/).waitFor();
  await assertAccessible(page);
});

test("linearization points pass only in the code as it was given", async (t) => {
  const page = await visit(t, "#/exercises/11-mark-the-stack");
  await marked(page, "failed", "at its marks");
  await paste(page, solution("11-mark-the-stack.lks").replace("return EMPTY", "return null"));
  await marked(page, "failed", "was changed");
  await paste(page, solution("11-mark-the-stack.lks"));
  await marked(page, "passed");
  await page.getByRole("link", { name: "Next exercise" }).click();
  await page.getByRole("heading", { name: "A reader that takes no lock" }).waitFor();
});

test("a schedule is found in Step, with one run for each result of the flip", async (t) => {
  const page = await visit(t, "#/exercises/07-leak-the-secret");
  const panel = await ui.view(page, "step");
  for (const run of solution("07-leak-the-secret.txt").trim().split("\n")) {
    await marked(page, "failed");
    await panel.press("Home");
    await ui.view(page, "step");
    for (const [, thread, choice = 0] of run.matchAll(/T(\d+)(?::(\d+))?/g)) {
      await press(stepsOf(panel, thread).nth(Number(choice)));
    }
  }
  await marked(page, "passed");
  await assertAccessible(page);
});

test("a simulation is ticked pair by pair, on a phone", async (t) => {
  const page = await visit(t, "#/exercises/06-follow-the-machine", ui.PHONE);
  await tick(page, `${solution("06-follow-the-machine.txt")}(t1, done)`);
  await marked(page, "failed", "has no answer at all");
  await tick(page, "(t1, done)");
  await marked(page, "passed");
  await ui.assertFitsWidth(page);
  await assertAccessible(page);
});

test("a lecturer's link opens as an exercise whose words stay text, and leaves other work alone", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const lecturer = await visit(t, "#/examples/aba?check=1");
  await ui.verdicts(lecturer);
  await ui.choose(lecturer, "Export", "An exercise");
  await button(lecturer, "Mark the linearization points").click();
  await lecturer.getByText("No marks are right").waitFor();
  await button(lecturer, "Mend the object").click();
  for (const name of ["Title", "Task", "Hints"]) await lecturer.getByRole("textbox", { name }).fill(markup);
  await assertAccessible(lecturer);
  const link = await lecturer.getByRole("textbox", { name: "Link to the exercise" }).inputValue();
  const file = await ui.downloaded(lecturer, () => button(lecturer, "Download the exercise").click());
  assert.ok(file.text.startsWith(`// Exercise: 1\n// Title: ${markup}\n// Kind: mend\n`));
  assert.doesNotMatch(file.text, /Versioned/);

  const before = JSON.parse(read("tests/browser/fixtures/progress/version-1.json"));
  const student = await tab(await withStorage(t, before), link);
  await marked(student, "failed");
  assert.deepEqual(await stored(student), before);
  await button(student, "Show a hint (1 left)").click();
  assert.deepEqual(await student.locator(".task :is(h1, h1 + p, li)").allInnerTexts(), [markup, markup, markup]);
  await paste(student, solution("05-mend-aba.lks"));
  await marked(student, "passed");
  const after = await stored(student);
  assert.deepEqual({ ...after, ...before }, after);
  await marked(await tab(student.context(), link), "passed");
});

test("progress of version 1 is read, also for an exercise that came in a link", async (t) => {
  const context = await withStorage(t, JSON.parse(read("tests/browser/fixtures/progress/version-1.json")));
  for (const name of [/Follow it backwards.*solved/, /From week 3.*solved/]) {
    const page = await tab(context, "#/exercises");
    await page.getByRole("link", { name }).click();
    await marked(page, "passed");
    assert.match(await myAnswer(page), /^\((idle, start|a, b)\)/);
  }
});

test("progress of a later version is not overwritten", async (t) => {
  const later = { "lockstep.site:/course/lockstep/ exercise.08-look-back": '{"version":2}' };
  const page = await tab(await withStorage(t, later), "#/exercises/08-look-back");
  await tick(page, "(idle, start)");
  await page.getByText("Your work is not saved").waitFor();
  assert.deepEqual(await stored(page), later);
});

test("an exercise is solved and downloaded where storage is blocked", async (t) => {
  const context = await profile(t);
  await context.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("blocked", "SecurityError");
      },
    }),
  );
  const page = await tab(context, "#/exercises/08-look-back");
  await tick(page, solution("08-look-back.txt"));
  await marked(page, "passed");
  await page.getByText("the browser blocks storage").waitFor();
  assert.equal(await myAnswer(page), solution("08-look-back.txt"));
});

test("a run that is lost says so, and offers the way back", async (t) => {
  const page = await visit(t, "#/exercises/01-same-ticket");
  const panel = await ui.view(page, "step");
  for (const thread of [0, 0, 0, 0]) await press(stepsOf(panel, thread));
  await marked(page, "lost", "Since step 3, where T0 does count = old + 1");
  await button(page, "Go back to before step 3").click();
  await marked(page, "failed");
  await panel.getByText("Step 2:").waitFor();
  for (const thread of [1, 1, 0, 1, 0, 1]) await press(stepsOf(panel, thread));
  await marked(page, "passed", "T1's next() returns 0, which Counter cannot match");
});

test("two sites on one origin keep their progress apart, and both open that of version 1", async (t) => {
  const context = await withStorage(t, JSON.parse(read("tests/browser/fixtures/progress/version-1.json")));
  const ours = await tab(context, "#/exercises/08-look-back");
  await marked(ours, "passed");
  await button(ours, "Start over").click();
  await marked(ours, "failed");
  await marked(await tab(context, "/other/lockstep/#/exercises/08-look-back"), "passed");
  await marked(await tab(context, "index.html#/exercises/08-look-back"), "failed");
});

test("progress that is kept by site is read", async (t) => {
  const context = await withStorage(t, JSON.parse(read("tests/browser/fixtures/progress/by-site.json")));
  const page = await tab(context, "#/exercises/08-look-back");
  await marked(page, "failed");
  assert.equal(await myAnswer(page), "(idle, start)\n");
  await button(page, "Show the other").click();
  assert.equal(await myAnswer(page), "(done, end)\n");
});
