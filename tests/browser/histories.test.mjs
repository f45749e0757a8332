import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const REGISTER = `atomic object Register {
  shared value = 0
  method write(v) { value = v }
  method read() { return value }
}
`;
const EARLY = `history Early {
  A calls write(1)
  B calls read()
  A returns
  B returns 0
}
${REGISTER}check Early refines Register
`;

const bar = (scope, text) => scope.locator(".bar", { hasText: text }).first();
const verdict = (scope, is) => scope.locator(`.history-verdict[data-is="${is}"]`).first().waitFor();

async function drawing(t, text, options) {
  const page = await ui.visitModel(t, text, options);
  await ui.verdicts(page);
  await ui.openTab(page, "Draw");
  await verdict(page, "holds");
  return [page, page.locator(".history-board")];
}

/** The middle of `locator`, and the right edge of its track. */
async function stretch(board, locator) {
  await locator.scrollIntoViewIfNeeded();
  const [own, track] = [await locator.boundingBox(), await board.locator(".track").boundingBox()];
  return { x: own.x + own.width / 2, y: own.y + own.height / 2, edge: track.x + track.width };
}

test("the verdict follows a bar while it is dragged, and one undo takes the drag back", async (t) => {
  const [page, board] = await drawing(t, EARLY);
  await ui.assertAccessible(page);
  const { x, y, edge } = await stretch(board, bar(board, "read").locator(".end.call"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(edge, y, { steps: 8 });
  await verdict(page, "fails");
  await page.mouse.up();
  assert.match(await ui.modelText(page), /A returns\s+B calls read/);
  await ui.button(page, "Undo").click();
  await verdict(page, "holds");
  assert.equal(await ui.modelText(page), EARLY);
});

test("a finger drags a bar", async (t) => {
  const [page, board] = await drawing(t, EARLY, ui.PHONE);
  const { x, y, edge } = await stretch(board, bar(board, "read"));
  const input = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", { x, y });
  for (const share of [0.3, 0.6, 1]) await touch("touchMove", { x: x + (edge - x) * share, y });
  await touch("touchEnd");
  await verdict(page, "fails");
  await ui.assertFitsWidth(page);
});

test("keys and fields move, change, add and delete operations, and add a future", async (t) => {
  const [page, board] = await drawing(t, EARLY);
  await bar(board, "read").press("ArrowRight");
  await verdict(page, "fails");
  await board.getByLabel("returns", { exact: true }).fill("1");
  await page.keyboard.press("Enter");
  await verdict(page, "holds");
  await ui.button(board, "Operation").click();
  await board.locator(".bar").nth(2).waitFor();
  await bar(board, "write").press("Delete");
  await verdict(page, "fails");
  await ui.button(board, "Future").click();
  await board.getByRole("heading", { name: "Future B" }).waitFor();
  assert.match(await ui.modelText(page), /either \{[^]*\} or \{/);
});

test("a new history works, and so does the one in the first lesson", async (t) => {
  const page = await ui.visit(t);
  await ui.choose(page, "My models", "New history");
  await verdict(page, "holds");
  assert.deepEqual(await ui.verdicts(page), ["holds", "holds"]);
  const lesson = await ui.visit(t, "#/lessons/01-histories");
  const figure = lesson.locator(".history-figure");
  await verdict(figure, "holds");
  await bar(figure, "read").press("ArrowRight");
  await verdict(figure, "fails");
  await ui.button(figure, "Start over").click();
  await figure.locator('[data-is="fails"]').waitFor({ state: "detached" });
});

test("the user's own points are reviewed", async (t) => {
  const page = await ui.visitModel(t, EARLY);
  await ui.button(page, "Place the points yourself").click();
  const panel = await ui.view(page, "why");
  await panel.locator(".bar.placing").first().waitFor();
  for (const text of ["write", "read"]) await bar(panel, text).press("Enter");
  await panel.locator(".review.wrong", { hasText: "read()" }).waitFor();
  await ui.assertAccessible(page);
  for (let times = 0; times < 6; times++)
    await bar(panel, times % 2 ? "read" : "write").press(times % 2 ? "ArrowLeft" : "ArrowRight");
  await panel.locator(".review.right").waitFor();
});

test("a fork is copied into the model, and fails there too", async (t) => {
  const page = await ui.visitModel(t, ui.example("herlihy-wing"));
  const before = await ui.verdicts(page);
  await ui.button(page, "Copy as history").click();
  await ui.result(page, before.length + 1).waitFor();
  assert.equal((await ui.verdicts(page)).at(-1), "fails");
  assert.match(await ui.modelText(page), /history \w+ \{[^]*either/);
});

test("a Jepsen file comes with a register, and a damaged one with its line", async (t) => {
  const page = await ui.visit(t, "#/lessons");
  const open = (text) =>
    page
      .locator("input[type=file]")
      .setInputFiles({ name: "run.edn", mimeType: "text/plain", buffer: Buffer.from(text) });
  const read = "{:process 0, :type :invoke, :f :read}\n{:process 0, :type :ok, :f :read, :value 3}\n";
  await open(read.replace(":ok", ":okay"));
  await page.getByText(/run\.edn.*line 2/).waitFor();
  await open(read);
  await ui.headline(page, "Log is not linearizable");
});

test("an exercise is solved with points, or by saying that there is no order", async (t) => {
  const marked = (page, outcome) => page.locator(`.marking[data-outcome="${outcome}"][aria-busy="false"]`).waitFor();
  const page = await ui.visit(t, "#/exercises/17-place-the-points");
  await ui.button(page, "There is no order").click();
  await page.getByText("There is an order").waitFor();
  for (const [index, share] of [
    [1, 0.3],
    [0, 0.9],
    [2, 0.2],
    [3, 0.1],
    [4, 0.5],
  ]) {
    const own = page.locator(".bar.placing").nth(index);
    await own.click({ position: { x: (await own.boundingBox()).width * share, y: 5 } });
  }
  await marked(page, "passed");
  await page.reload();
  await marked(page, "passed");
  await page.locator(".track .point").nth(4).waitFor();
  await page.getByRole("link", { name: "Next exercise" }).click();
  await page.getByRole("heading", { name: "New, and then old" }).waitFor();
  await ui.button(page, "There is no order").click();
  await marked(page, "passed");
});
