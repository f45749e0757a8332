import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import * as ui from "./support/harness.mjs";
import { TINY } from "./support/models.mjs";
import { DIST, serve } from "./support/server.mjs";

const { choose, openTab, profile, tab, verdicts, view } = ui;

function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "lockstep-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function openExported(t, page) {
  const { name, text } = await ui.downloaded(page, () => choose(page, "Export", "One HTML file"));
  const path = join(scratchFolder(t), name);
  writeFileSync(path, text);
  return ui.visit(t, pathToFileURL(path).href, { offline: true });
}

test("the exported file runs from disk with no network, and exports itself again", async (t) => {
  const author = await ui.visitModel(t, TINY);
  await openTab(author, "Graph");
  const page = await openExported(t, await openExported(t, author));
  assert.deepEqual(await verdicts(page), ["holds", "fails"]);
  await (await view(page, "graph")).locator(".state").first().waitFor();
  await ui.append(page, "check A strongly refines A");
  assert.deepEqual(await verdicts(page), ["holds", "fails", "holds"]);
  assert.ok((await ui.shared(page)).startsWith(ui.site.url));
});

test("markup in names, labels, comments and titles stays text, in a link, a snippet and the exported file", async (t) => {
  const markup = "</script></title><img src=x onerror=alert(1)><!--'&";
  const text = `// ${markup}\nlts A { init a; a -"${markup}"-> a }\nlts B { init b }\ncheck A refines B\n`;
  const author = await ui.visitModel(t, text);
  await ui.append(author, " ");
  await choose(author, "My models", "All models");
  await author.getByRole("textbox", { name: "Name" }).fill(`"${markup}`);
  await ui.button(author, "Close").click();

  const snippet = await ui.shared(author, "Snippet");
  assert.equal(snippet.match(/</g).length, 2);
  assert.equal(snippet.match(/"/g).length, 12);
  for (const page of [await ui.visit(t, await ui.shared(author)), await openExported(t, author)]) {
    assert.deepEqual(await verdicts(page), ["fails"]);
    assert.equal(await page.title(), `"${markup} · Lockstep`);
    assert.equal(await ui.modelText(page), `${text} `);
    for (const name of ["Why", "Step", "Play", "Simulation", "Graph", "Draw"]) {
      await openTab(page, name);
      if (name !== "Draw") await view(page, name.toLowerCase());
      assert.equal(await page.locator("img").count(), 0);
    }
    assert.ok((await page.locator(".board").first().textContent()).includes(markup.slice(0, 20)));
  }
});

test("the Content-Security-Policy refuses inline scripts, on the site and in the exported file", async (t) => {
  const options = { allow: /Content Security Policy/ };
  const served = await ui.visitModel(t, TINY, options);
  const { text } = await ui.downloaded(served, () => choose(served, "Export", "One HTML file"));
  ui.site.pages.set("exported.html", text);
  for (const page of [served, await ui.visit(t, "exported.html", options)]) {
    await verdicts(page);
    const refused = await page.evaluate(
      () =>
        new Promise((resolve) => {
          document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
          window.ran = () => resolve("nothing");
          document.body.append(Object.assign(document.createElement("script"), { textContent: "ran()" }));
        }),
    );
    assert.equal(refused, "script-src-elem");
  }
});

/** A copy of the site that differs as a later release would: in its folder's name, and in one of its files. */
function laterRelease(t, name = "later") {
  const folder = scratchFolder(t);
  cpSync(DIST, folder, { recursive: true });
  const [hash] = readdirSync(join(folder, "releases"));
  renameSync(join(folder, "releases", hash), join(folder, "releases", name));
  for (const file of ["index.html", "service-worker.js"].map((file) => join(folder, file))) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(hash, name));
  }
  writeFileSync(join(folder, "releases", name, "examples/choices.lks"), TINY);
  return folder;
}

async function waitUntilStored(page, release) {
  const isStored = async (release) => {
    const registration = await navigator.serviceWorker.ready;
    const stored = (await caches.keys()).some((name) => name.endsWith(release));
    return stored && !registration.installing && !registration.waiting && navigator.serviceWorker.controller !== null;
  };
  while (!(await page.evaluate(isStored, release))) await page.waitForTimeout(100);
}

/** A site of the test's own, and a tab that has stored it. */
async function visited(t, options = {}) {
  const site = await serve();
  t.after(site.close);
  const context = await profile(t, { serviceWorkers: "allow", ...options });
  const old = await tab(context, site.url);
  await verdicts(old);
  await waitUntilStored(old, "");
  return { site, context, old };
}

test("after one visit the site works offline, and a new release replaces it whole", { timeout: 600_000 }, async (t) => {
  const { site, context, old } = await visited(t);

  site.folder = laterRelease(t);
  const updated = await tab(context, `${site.url}#/examples/choices`);
  assert.deepEqual(await verdicts(updated), ["holds", "fails"]);
  await waitUntilStored(updated, "later");
  site.close();

  // The tab that was open all along still gets its own release's files, which the server no longer has.
  await old.goto(`${site.url}#/examples/choices`);
  await ui.headline(old, "Late refines Early");
  const offline = await tab(context, `${site.url}#/examples/choices?view=graph`);
  assert.deepEqual(await verdicts(offline), ["holds", "fails"]);
  await (await view(offline, "graph")).locator(".state").first().waitFor();
});

test("a site that has gone, is locked or has moved does not live on", { timeout: 600_000 }, async (t) => {
  const { site, context } = await visited(t, { allow: /status of 40[14]/ });
  const page = await context.newPage();
  for (const status of [404, 401]) {
    site.pages.set("index.html", (response) => response.writeHead(status).end(`answered ${status}`));
    await page.goto("about:blank");
    assert.equal((await page.goto(site.url)).status(), status);
    await page.getByText(`answered ${status}`).waitFor();
  }
  site.pages.set("index.html", (response) => response.writeHead(302, { Location: ui.site.url }).end());
  await page.goto("about:blank");
  await page.goto(`${site.url}#/lessons`);
  assert.equal(page.url(), `${ui.site.url}#/lessons`);
});

test("neither a failed install nor later releases evict the one that a tab uses", { timeout: 600_000 }, async (t) => {
  const { site, context, old } = await visited(t, { allow: /404/ });
  site.folder = laterRelease(t, "broken");
  rmSync(join(site.folder, "releases/broken/layout.js"));
  const stored = await old.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (installing && installing.state !== "redundant") await new Promise((resolve) => setTimeout(resolve, 50));
    return caches.keys();
  });
  assert.equal(stored.length, 1);
  for (const name of ["second", "third"]) {
    site.folder = laterRelease(t, name);
    const page = await tab(context, site.url);
    await verdicts(page);
    await waitUntilStored(page, name);
    await page.close();
  }
  await old.goto(`${site.url}#/examples/choices`);
  await ui.headline(old, "Late refines Early");
});

test("the logo of a single file opens that file's model", async (t) => {
  const page = await openExported(t, await ui.visitModel(t, TINY));
  await choose(page, "Examples", "Two vending machines");
  await ui.headline(page, "Late refines Early");
  await page.locator(".brand").click();
  await ui.headline(page, "A does not refine B");
});
