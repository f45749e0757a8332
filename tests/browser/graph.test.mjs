import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";
import { TINY } from "./support/models.mjs";

const { button, downloaded, openTab, view, visit, visitModel } = ui;

async function stateCount(page) {
  return (await view(page, "graph")).locator(".state").count();
}

test("a small system is drawn whole, on either side, and has a text form", async (t) => {
  const page = await visit(t, "#/examples/choices?check=1&view=graph");
  assert.equal(await stateCount(page), 3);
  await button(page, "Early").click();
  await page.getByText("The whole system: 6 states and 6 transitions.").waitFor();
  assert.equal(await page.locator(".graph .hidden-step").count(), 2);
  await page.getByText("As text").click();
  assert.match(await page.locator(".graph pre").innerText(), /^start at idle\nidle -pick_tea-> t \(hidden\)\n/);
});

test("a large system says that it is a part, opens on a click, stops at 200 states, and goes on from there", async (t) => {
  const page = await visit(t, "#/examples/herlihy-wing?check=4&view=graph");
  const first = await stateCount(page);
  await page.getByText(/^Only a part/).waitFor();
  await page.getByRole("button", { name: `Open state ${first - 1}`, exact: true }).click();
  const opened = await stateCount(page);
  assert.ok(opened > first);
  assert.equal(await stateCount(await visit(t, await ui.shared(page))), opened);

  while ((await stateCount(page)) < 200) await button(page, "Show more").click();
  assert.equal(await stateCount(page), 200);
  await page.getByRole("button", { name: "Open state 199" }).press("Enter");
  await page.getByText(/from \d+ steps in/).waitFor();
  assert.ok((await stateCount(page)) < 20);
});

test("a system exports in every format", async (t) => {
  const page = await visitModel(t, TINY);
  await ui.selectCheck(page, 2);
  await openTab(page, "Graph");
  const panel = await view(page, "graph");
  for (const [format, name, content] of [
    ["SVG", "A.svg", /^<svg[^]*>1: go<\/text>/],
    ["TikZ", "A.tex", /\\begin\{tikzpicture\}[^]*\{1: go\}/],
    ["DOT", "A.dot", /0 -> 1 \[label="1: go"\]/],
    [".aut", "A.aut", /^des \(0, ?1, ?2\)\n\(0, ?"go", ?1\)/],
  ]) {
    const file = await downloaded(page, () => button(panel, format).click());
    assert.equal(file.name, name);
    assert.match(file.text, content);
  }
});

test("an object exports with its actions, and one too large for a picture is refused in words", async (t) => {
  const page = await visit(t, "#/examples/herlihy-wing?check=4");
  await ui.verdicts(page);
  const exportAs = async (format) => {
    await button(page, "Export").click();
    await button(page.locator(".export-row").first(), format).click();
  };
  assert.match((await downloaded(page, () => exportAs(".aut"))).text, /"call\(2,enq,2\)"/);
  await exportAs("SVG");
  await page.getByText("HerlihyWing cannot be exported: it is too large for SVG").waitFor();
});

test("the evidence is lit and can be followed, and the picture that is shown is what is exported", async (t) => {
  const page = await visit(t, "#/examples/lost-update?check=1&view=graph");
  await page.getByText("The numbered steps are a part of the evidence").waitFor();
  const panel = await view(page, "graph");
  const { text } = await downloaded(page, () => button(panel, "SVG").click());
  assert.equal(text.match(/<ellipse/g).length, await stateCount(page));
  for (const label of await panel.locator(".transition text").allTextContents()) assert.ok(text.includes(label), label);
  await button(panel, "Follow the evidence").click();
  await page.getByText("The numbered steps are the evidence").waitFor();
  assert.equal(await panel.locator(".transition.failing").count(), 8);
  assert.match((await downloaded(page, () => button(panel, "TikZ").click())).text, /8: ret/);
});
