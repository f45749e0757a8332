// What `./dev` installs, with stand-ins for the programs that it calls.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "./support/server.mjs";

const run = (script) =>
  execFileSync("bash", ["-euc", `source scripts/tools.sh; say() { :; }; ${script}`], { cwd: ROOT, encoding: "utf8" });

test("a Trunk that cannot pass options to wasm-opt is replaced", () => {
  const need = (version) => run(`trunk() { echo trunk ${version}; }; prebuilt() { echo -n new; }; need_trunk`);
  assert.deepEqual(["0.20.3", "0.21.2", "0.21.3", "0.21.14"].map(need), ["new", "new", "", ""]);
});

test("Firefox comes from apt where apt has it, and otherwise from its makers", () => {
  const need = (lacking) =>
    run(`TOOLS=/nowhere; FIREFOX=
      node() { echo firefox; }; apt-get() { :; }; apt_install() { echo "apt $1"; }
      apt-cache() { if [[ $2 == ${lacking} ]]; then echo "Candidate: (none)"; else echo "Candidate: 1.0"; fi; }
      browsers() { echo "$2 /own build/firefox"; }
      need_browsers; echo "$FIREFOX"`);
  assert.equal(need("nothing"), "apt firefox-esr\n\n");
  assert.equal(need("firefox-esr"), "apt libgtk-3-0\n/own build/firefox\n");
});

test("the workflow's actions run on Node 24, which each does from its version 5", () => {
  const versions = readFileSync(join(ROOT, ".github/workflows/pages.yml"), "utf8").match(/(?<=uses: \S+@v)\d+/g);
  assert.ok(versions.length > 0 && versions.every((version) => version >= 5), String(versions));
});

test("each package has a README, and the command line's warns of the other crate of its name", () => {
  for (const folder of ["cli", "engine"]) {
    assert.match(readFileSync(join(ROOT, folder, "README.md"), "utf8"), /^# lockstep/);
  }
  for (const file of ["cli/README.md", "README.md", "docs/command-line.md"]) {
    assert.match(readFileSync(join(ROOT, file), "utf8"), /`cargo install lockstep`\s+fetches\s+an\s+unrelated/, file);
  }
});
