import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { TINY } from "./support/models.mjs";

const { append, button, choose, modelText, profile, tab, verdicts } = ui;
const EXAMPLE = "#/examples/choices";

const stored = (page) =>
  page.evaluate(() =>
    Object.entries(localStorage)
      .filter(([key]) => key.startsWith("lockstep.model."))
      .map(([, json]) => JSON.parse(json).text)
      .sort(),
  );

/** A profile whose one saved model is `TINY`. */
async function withSavedModel(t) {
  const context = await profile(t);
  const page = await tab(context, EXAMPLE);
  await ui.paste(page, TINY);
  await verdicts(page);
  return { context, page };
}

test("a model is saved as it is typed, and is there on reloading and on the next visit", async (t) => {
  const { context, page } = await withSavedModel(t);
  await append(page, "// more");
  await page.reload();
  assert.equal(await modelText(page), `${TINY}// more`);
  assert.equal(await modelText(await tab(context)), `${TINY}// more`);
  assert.deepEqual(await stored(page), [`${TINY}// more`]);
});

test("an edited example keeps its name, text pasted over it does not, and a Title line names any model", async (t) => {
  const titled = (page) => ui.paste(page, `// Title: Mine\n${TINY}`);
  for (const [edits, name] of [
    [[(page) => append(page, "// more")], "A stack that leaks"],
    [[(page) => ui.paste(page, TINY)], "New model"],
    [[titled], "Mine"],
    [[(page) => ui.paste(page, TINY), titled], "Mine"],
  ]) {
    const page = await ui.visit(t);
    for (const edit of edits) await edit(page);
    await page.locator(".document-name", { hasText: new RegExp(`^${name} · saved$`) }).waitFor();
  }
});

test("models are renamed, duplicated, downloaded, deleted and brought back", async (t) => {
  const { page } = await withSavedModel(t);
  await choose(page, "My models", "All models");
  await page.getByRole("textbox", { name: "Name" }).fill("Week 3: queues");
  await button(page, "Duplicate").click();
  const copy = page.getByRole("listitem", { name: "Copy of Week 3: queues" });
  const file = await ui.downloaded(page, () => button(copy, "Download").click());
  assert.deepEqual(file, { name: "Copy-of-Week-3-queues.lks", text: TINY });
  await ui.assertAccessible(page);
  await button(copy, "Delete").click();
  assert.deepEqual(await stored(page), [TINY]);
  await button(page.getByRole("dialog"), "Undo").click();
  assert.deepEqual(await stored(page), [TINY, TINY]);
  assert.equal(await page.title(), "Week 3: queues · Lockstep");
});

test("two tabs that edit one model keep both texts", async (t) => {
  const { context, page } = await withSavedModel(t);
  const other = await tab(context);
  await append(other, "// second");
  await page.waitForFunction(() => JSON.stringify({ ...localStorage }).includes("// second"));
  await append(page, "// first");
  await page.getByText("was changed outside this tab").waitFor();
  await append(page, "!");
  assert.deepEqual(await stored(page), [`${TINY}// first!`, `${TINY}// second`]);
});

test("neither a link nor an example overwrites saved work, even when edited", async (t) => {
  const { page } = await withSavedModel(t);
  const link = await ui.shared(page);
  await append(page, "// newer");
  await page.goto(ui.site.url + EXAMPLE);
  await ui.headline(page, "Late refines Early");
  await page.goto(link);
  await page.getByText("saved once you edit").waitFor();
  assert.equal(await modelText(page), TINY);
  assert.deepEqual(await stored(page), [`${TINY}// newer`]);
  await append(page, "// from the link");
  await verdicts(page);
  assert.deepEqual(await stored(page), [`${TINY}// from the link`, `${TINY}// newer`]);
});

/** Leaves sooner than the address follows an edit. */
async function leaveAtOnceAndReturn(page, edit) {
  await append(page, edit);
  await page.evaluate(() => location.assign("#/lessons"));
  await page.locator(".workbench").waitFor({ state: "detached" });
  await page.goBack();
}

async function assertSurvives(page, warning, text) {
  const alert = page.getByRole("alert").filter({ hasText: warning });
  assert.equal((await ui.downloaded(page, () => button(alert, "Download").click())).text, text);
  assert.deepEqual(await verdicts(page), ["holds", "fails"]);
  page.on("dialog", (question) => question.accept());
  await page.reload();
  assert.equal(await modelText(page), text);
}

test("blocked storage is reported, and the text survives other documents and a reload", async (t) => {
  const context = await profile(t);
  await context.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperty(window, "localStorage", { get });
  });
  const page = await tab(context, EXAMPLE);
  await ui.paste(page, TINY);
  await choose(page, "My models", "New model");
  await ui.headline(page, "Counter is strongly linearizable");
  await page.goBack();
  await ui.headline(page, "A does not refine B");
  await leaveAtOnceAndReturn(page, "// more");
  await assertSurvives(page, "blocks storage", `${TINY}// more`);
});

test("full storage is reported, and both the saved and the newer text survive", async (t) => {
  const { page } = await withSavedModel(t);
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1;) {
      try {
        localStorage.setItem(`filler${key++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  const more = "// a line that no longer fits in the storage";
  await leaveAtOnceAndReturn(page, more);
  await assertSurvives(page, "storage is full", TINY + more);
  assert.deepEqual(await stored(page), [TINY]);
});

for (const [kind, damage] of [
  ["cut short", (json) => json.slice(0, 40)],
  ["of a later version", (json) => json.replace('"version":1', '"version":99')],
]) {
  test(`a record ${kind} is reported and kept, and the open text survives`, async (t) => {
    const { page } = await withSavedModel(t);
    const [key, json] = await page.evaluate(() => Object.entries(localStorage)[0]);
    await page.evaluate(([key, json]) => localStorage.setItem(key, json), [key, damage(json)]);
    await page.reload();
    await page.getByText("A saved model is damaged").waitFor();
    assert.equal(await modelText(page), TINY);
    await append(page, "// more");
    await choose(page, "My models", "All models");
    const row = page.getByRole("listitem", { name: "Damaged model" });
    assert.equal((await ui.downloaded(page, () => button(row, "Download").click())).text, damage(json));
  });
}

const fixtures = new URL("fixtures/saved/", import.meta.url);
for (const file of readdirSync(fixtures)) {
  test(`the saved model ${file} still opens`, async (t) => {
    const localStorage = [{ name: "lockstep.model.fixture", value: readFileSync(new URL(file, fixtures), "utf8") }];
    const origins = [{ origin: new URL(ui.site.url).origin, localStorage }];
    const page = await ui.visit(t, "", { storageState: { cookies: [], origins } });
    assert.equal(await modelText(page), "lts A { init a; a -τ-> a }\ncheck A refines A\n");
    assert.equal(await page.title(), "Café · Lockstep");
  });
}
