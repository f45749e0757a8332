import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const { button, example, exampleNames, shared, verdicts, visit } = ui;

/** A client's game is solved without reductions, which a larger check leaves no room for in a tab. */
const MOST_STATES_TO_PLAY = 200_000;
const NO_STEPS = ".placeholder:has-text('A history has no steps')";
const NO_GAME = ".placeholder:has-text('judged on whole histories')";

/** What a view has drawn once it has something to show. */
const CONTENT = {
  Why: ".why .lead",
  Step: `.lane-card, ${NO_STEPS}`,
  Play: `.offer, ${NO_STEPS}, ${NO_GAME}`,
  Simulation: `.pair, .placeholder:has-text('this check is about one'), ${NO_STEPS}, ${NO_GAME}`,
  Graph: `.diagram .state, ${NO_STEPS}`,
};

async function openEveryView(page, check) {
  await ui.selectCheck(page, check);
  const states = Number(await page.locator(`.result[data-check="${check}"]`).first().getAttribute("data-states"));
  for (const [title, content] of Object.entries(CONTENT)) {
    if (title === "Play" && states > MOST_STATES_TO_PLAY) continue;
    await ui.openTab(page, title);
    const panel = await ui.view(page, title.toLowerCase());
    assert.ok(
      await panel.locator(content).first().isVisible(),
      `${title} of check ${check}: ${await panel.innerText()}`,
    );
  }
}

for (const name of exampleNames) {
  test(`every check of ${name} meets its expect and has every view, and its link is short`, async (t) => {
    const code = example(name).replaceAll(/\/\/.*/g, "");
    const expected = [...code.matchAll(/\bexpect +(holds|fails|unbounded|-?\d+(?:\/\d+)?)/g)].map(([, answer]) => answer);
    const page = await visit(t, `#/examples/${name}`);
    // A slow machine may use up the time that a check gets unasked.
    if ((await verdicts(page)).includes("unknown")) {
      for (const runOn of await button(page, "Run on").elementHandles()) await runOn.click();
    }
    assert.deepEqual(await verdicts(page), expected);
    const { length } = await shared(page);
    assert.ok(length < 4000, `the link has ${length} characters`);
    for (const index of expected.keys()) await openEveryView(page, index + 1);
  });
}
