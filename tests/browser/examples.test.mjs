import assert from "node:assert/strict";
import { test } from "node:test";
import * as ui from "./support/harness.mjs";

const { button, example, exampleNames, shared, verdicts, visit } = ui;

/** What a view has drawn once it has something to show. */
const CONTENT = {
  Why: ".why .lead",
  Step: ".lane-card",
  Play: ".offer",
  Simulation: ".pair, .placeholder:has-text('this check runs a client')",
  Graph: ".diagram .state",
};

async function openEveryView(page, check) {
  await ui.selectCheck(page, check);
  for (const [title, drawn] of Object.entries(CONTENT)) {
    const content = title === "Why" ? drawn : `${drawn}, .placeholder:has-text('A history has no steps')`;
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
    const expected = [...code.matchAll(/\bexpect +(holds|fails|-?\d+(?:\/\d+)?)/g)].map(([, answer]) => answer);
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
