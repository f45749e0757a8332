import assert from "node:assert/strict";
import { test } from "node:test";
import { button, downloaded, modelText, verdicts, visitModel } from "./support/harness.mjs";
import { TINY } from "./support/models.mjs";

/** Drops files, given by name, on the editor. */
async function drop(page, files) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  await page.locator(".cm-content").evaluate((editor, listed) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of listed) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    for (const type of ["dragover", "drop"])
      editor.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
  }, listed);
}

const opened = (page, title) => page.getByRole("heading", { name: title, exact: true }).waitFor({ state: "attached" });
const ACCENTED = "lts Café\n{\n\tinit é\n}\ncheck Café refines Café\n";

for (const [kind, bytes] of [
  ["with a byte-order mark and Windows line ends", Buffer.from(`\ufeff${ACCENTED.replaceAll("\n", "\r\n")}`)],
  ["in UTF-16", Buffer.from(`\ufeff${ACCENTED}`, "utf16le")],
  ["in Windows-1252, with lone carriage returns", Buffer.from(ACCENTED.replaceAll("\n", "\r"), "latin1")],
]) {
  test(`a dropped model ${kind} opens as a document of its own`, async (t) => {
    const page = await visitModel(t, TINY);
    await drop(page, { "week 3.lks": bytes });
    await opened(page, "week 3");
    assert.deepEqual(await verdicts(page), ["holds"]);
    assert.equal(await modelText(page), ACCENTED);
    await page.goBack();
    await opened(page, "model");
    assert.equal(await modelText(page), TINY);
  });
}

test("two dropped .aut files are compared, even if their names are alike", async (t) => {
  const page = await visitModel(t, TINY);
  await drop(page, { "a-b.aut": 'des (0,2,3)\n(0,i,1)\n(1,"go",2)\n', "a b.aut": "des (0,5,1)\n" });
  await opened(page, "a-b and a b");
  assert.deepEqual(await verdicts(page), ["fails"]);
  assert.match(await page.locator(".notices").innerText(), /a b\.aut.*header/);
});

for (const [name, content, reason] of [
  ["paper.pdf", "%PDF-1.7", /paper\.pdf.*a PDF/],
  ["broken.aut", "des (0,1,2)\nnonsense\n", /broken\.aut.*line 2/],
]) {
  test(`${name} is refused with the cause, and the open model stays`, async (t) => {
    const page = await visitModel(t, TINY);
    await drop(page, { [name]: content });
    await page.getByText(reason).waitFor();
    assert.equal(await modelText(page), TINY);
  });
}

test(".aut is read and written in the dialect that is chosen, and a choice that matters is told", async (t) => {
  const page = await visitModel(t, TINY);
  const files = { "a.aut": "des (0,2,3)\n(0,i,1)\n(1,tau,2)\n", "b.aut": "des (0,0,1)\n" };
  const choose = (menu, dialect) =>
    button(page, menu)
      .click()
      .then(() => page.locator(".menu:popover-open").getByLabel("Dialect of .aut").selectOption(dialect));
  await drop(page, files);
  await page.getByText("both i and tau are hidden here").waitFor();
  await page.getByText("a refines b").first().waitFor();
  await choose("My models", "mCRL2");
  await page.keyboard.press("Escape");
  await drop(page, files);
  await page.getByText("a does not refine b").first().waitFor();
  await choose("Export", "CADP");
  const { text } = await downloaded(page, () => button(page.locator(".export-row").first(), ".aut").click());
  assert.equal(text, 'des (0,2,3)\n(0,"i_",1)\n(1,"i",2)\n');
});
