// Lists what `assets/` holds, so that adding an example or a lesson takes no code.

import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { filesBelow } from "./files";

const CONTENT_FOLDERS = ["examples", "templates", "lessons", "exercises", "help"];

interface Example {
  name: string;
  title: string;
  topic: string;
}

export interface Catalog {
  /** Paths below `assets/`, which are also the paths in a release. */
  files: string[];
  examples: Example[];
  firstVisit: { name: string; file: string; title: string; tagline: string; lesson: string };
}

function describe(file: string): Example {
  const text = readFileSync(join("assets", file), "utf8");
  const header = (field: string): string | undefined => new RegExp(`^// ${field}: *(.+)$`, "m").exec(text)?.[1]?.trim();
  const name = basename(file, ".lks");
  return { name, title: header("Title") ?? name, topic: header("Topic") ?? "" };
}

export function readCatalog(): Catalog {
  const files = CONTENT_FOLDERS.flatMap((folder) =>
    filesBelow(join("assets", folder)).map((file) => `${folder}/${file}`),
  );
  const examples = files.filter((file) => /^examples\/[^/]+\.lks$/.test(file)).map(describe);
  const firstVisit = JSON.parse(readFileSync("assets/first-visit.json", "utf8")) as Catalog["firstVisit"];
  for (const file of [firstVisit.file, `lessons/${firstVisit.lesson}.md`]) {
    if (!files.includes(file)) throw new Error(`assets/first-visit.json names "${file}", which is not in assets/`);
  }
  return { files, examples, firstVisit };
}
