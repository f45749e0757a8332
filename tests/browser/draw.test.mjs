import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const { button, modelText, openTab, verdicts } = ui;

const board = (page, name) => page.getByRole("region", { name: `System ${name}`, exact: true });
const state = (board, name) => board.getByRole("button", { name: new RegExp(`^(Initial s|S)tate ${name}$`) });
const arrowLines = (text) => text.match(/\S+ -\S+-> \S+/g);

async function newDrawing(t, options) {
  const page = await ui.visit(t, "#/gallery", options);
  await ui.choose(page, "My models", "New drawing");
  await board(page, "Spec").waitFor();
  return page;
}

async function centre(locator) {
  await locator.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

async function drag(page, from, to) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 4 });
  await page.mouse.up();
}

/** Drags the knob of `from` to a state, or to an empty place `[dx, dy]` away, and clicks on a label. */
async function pullArrow(board, from, label, to) {
  const page = board.page();
  const start = await centre(state(board, from).locator(".body"));
  const end = Array.isArray(to)
    ? { x: start.x + to[0], y: start.y + to[1] }
    : await centre(state(board, to).locator(".body"));
  await page.mouse.move(start.x, start.y);
  await drag(page, await centre(state(board, from).locator(".knob")), end);
  await button(board, `Label it ${label}`).click();
}

test("Late and Early are drawn with the mouse alone, and get their verdicts with the evidence lit", async (t) => {
  const page = await newDrawing(t);
  const [late, early, coin, tea, coffee] = [board(page, "Impl"), board(page, "Spec"), "a", "b", "c"];
  await pullArrow(late, "s0", coin, [140, 0]);
  await late.locator("svg.diagram").click({ position: { x: 400, y: 100 } });
  await pullArrow(late, "s1", tea, "s2");
  await pullArrow(late, "s1", coffee, "s2");
  await pullArrow(early, "s0", "τ", [120, -50]);
  await pullArrow(early, "s0", "τ", [120, 50]);
  await pullArrow(early, "s1", coin, [130, 0]);
  await pullArrow(early, "s2", coin, [130, 0]);
  await pullArrow(early, "s3", tea, [130, 50]);
  await pullArrow(early, "s4", coffee, "s5");

  for (const [left, relation, right] of [
    ["Impl", "strongly refines", "Spec"],
    ["Impl", "backward refines", "Spec"],
    ["Spec", "strongly refines", "Impl"],
  ]) {
    await button(page, "Check").click();
    await page.getByRole("combobox", { name: "System to check", exact: true }).selectOption(left);
    await page.getByRole("combobox", { name: "Relation" }).selectOption(relation);
    await page.getByRole("combobox", { name: "System to check against" }).selectOption(right);
  }
  assert.deepEqual(await verdicts(page), ["holds", "fails", "holds", "holds"]);

  await early.getByText("↔ s2").waitFor();
  assert.equal(await state(early, "s4").getAttribute("aria-description"), "↔ s1");
  await state(late, "s1").locator(".body").hover();
  await early.locator(".partner").first().waitFor();
  assert.deepEqual(await early.locator(".partner text").allTextContents(), ["s3", "s4"]);

  await ui.selectCheck(page, 2);
  await late.locator(".transition.failing").first().waitFor();
  assert.deepEqual(await late.locator(".transition.failing").allTextContents(), ["a", "b", "c"]);
  assert.deepEqual(await late.locator(".badge").allTextContents(), ["1", "2", "2"]);
  await ui.assertAccessible(page);
});

test("a system is drawn by keyboard alone", async (t) => {
  const page = await newDrawing(t);
  const focusIs = (name) => page.locator(`:focus[aria-label="${name}"]`).waitFor();
  const press = async (key, name) => {
    await page.keyboard.press(key);
    if (name) await focusIs(name);
  };
  const tabTo = async (name, key = "Tab") => {
    for (let presses = 0; !(await page.locator(`:focus[aria-label="${name}"]`).count()); presses++) {
      assert.ok(presses < 60, `${key} does not reach ${name}`);
      await page.keyboard.press(key);
    }
  };
  await tabTo("Initial state s0");
  await press("n", "State s1");
  await press("ArrowDown", "State s1");
  await press("Enter", "Name of the state");
  await page.keyboard.type("paid");
  await press("Enter", "State paid");
  await press("a", "State paid");
  await tabTo("Initial state s0");
  await press("Enter", "Label of the arrow");
  await page.keyboard.type("refund");
  await press("Enter", "Arrow refund from paid to s0");
  await press("h", "Hidden arrow refund from paid to s0");
  await tabTo("State paid");
  await press("i", "Initial state paid");
  await press("n", "State s1");
  await press("Delete");
  await state(board(page, "Impl"), "s1").waitFor({ state: "detached" });

  assert.deepEqual(await verdicts(page), ["holds"]);
  const lines = ["init paid", "hide refund", "state s0 at (80, 100)", "state paid at (200, 120)", "paid -refund-> s0"];
  assert.equal((await modelText(page)).split("\n}")[0], ["lts Impl {", ...lines].join("\n  "));
});

test("a finger adds a state, moves it, and joins it", async (t) => {
  const page = await newDrawing(t, ui.PHONE);
  const drawing = board(page, "Impl");
  await drawing.locator("svg.diagram").tap({ position: { x: 240, y: 100 } });
  const from = await centre(state(drawing, "s1").locator(".body"));
  const device = await page.context().newCDPSession(page);
  for (const [type, down] of [["touchStart", 0], ["touchMove", 20], ["touchMove", 40], ["touchEnd"]]) {
    await device.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: down === undefined ? [] : [{ x: from.x, y: from.y + down }],
    });
  }
  await state(drawing, "s1").locator(".knob").tap();
  await state(drawing, "s0").locator(".body").tap();
  await button(drawing, "Label it b").tap();
  assert.match(await modelText(page), /state s1 at \(240, 140\)\n {2}s1 -b-> s0/);
  await ui.assertFitsWidth(page);
});

const COMMENTED = "lts M { // the machine\n  init a\n  a -x-> b // first\n  b -y-> a\n}\ncheck M refines M\n";

test("the drawing and the text are one model, with one undo history, and comments stay", async (t) => {
  const page = await ui.visitModel(t, COMMENTED);
  await ui.append(page, "// typed");
  await openTab(page, "Draw");
  const machine = board(page, "M");
  await pullArrow(machine, "b", "c", "b");
  const drawn = await modelText(page);
  assert.deepEqual(arrowLines(drawn), ["a -x-> b", "b -y-> a", "b -c-> b"]);
  assert.deepEqual(drawn.match(/\/\/.*/g), ["// the machine", "// first", "// typed"]);

  for (let step = 0; step < 3; step++) await button(page, "Undo").click();
  assert.equal(await modelText(page), COMMENTED);
  await openTab(page, "Code");
  await ui.append(page, "");
  for (let step = 0; step < 3; step++) await page.keyboard.press("ControlOrMeta+Shift+Z");
  assert.equal(await modelText(page), drawn);
});

test("checks and systems are added and deleted without opening the text", async (t) => {
  const page = await newDrawing(t);
  await button(page, "System").click();
  await button(board(page, "Spec"), "Delete the system").click();
  await button(page, "Check").click();
  assert.deepEqual((await modelText(page)).match(/^(lts|check) .*/gm), [
    "lts Impl {",
    "lts System3 {",
    "check Impl refines System3",
  ]);
  await button(page, "Delete the check").click();
  await page.getByText("Nothing is asked yet").waitFor();
});

test("a refused edit says why and changes nothing", async (t) => {
  const page = await ui.visitModel(t, COMMENTED);
  await openTab(page, "Draw");
  await state(board(page, "M"), "b").locator(".body").dblclick();
  await page.getByRole("textbox", { name: "Name of the state" }).fill("a");
  await page.keyboard.press("Enter");
  await page.getByText("The name a is taken.").waitFor();
  assert.equal(await modelText(page), COMMENTED);
});

test("Tidy moves apart states that lie on each other, and no two labels overlap", async (t) => {
  const arrows = "a -one-> b; a -two-> b; b -back-> a; b -loop-> b; b -again-> b";
  const page = await ui.visitModel(t, `lts M { init a; state a at (90, 90); state b at (95, 90); ${arrows} }`);
  await button(page, "Tidy").click();
  await page.getByText("· saved", { exact: false }).filter({ hasNotText: "once" }).waitFor();
  const boxes = await page
    .locator(".board :is(.label, .body)")
    .evaluateAll((all) => all.map((shape) => shape.getBoundingClientRect().toJSON()));
  assert.equal(boxes.length, 7);
  const apart = (one, other) =>
    one.right <= other.left || other.right <= one.left || one.bottom <= other.top || other.bottom <= one.top;
  assert.ok(boxes.every((one, index) => boxes.slice(0, index).every((other) => apart(one, other))));
});
