// Turns Markdown into the parts of an article: HTML, code to colour, and live checks. docs/teaching.md has the syntax.

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, normalize } from "node:path";
import { Marked, type Token, type Tokens } from "marked";

const VIEWS = ["why", "step", "play", "simulation", "graph", "draw"];
/** What a live figure shows only when asked to. */
const PARTS = ["code", "undo", "hint", "linearizations", "outcomes", "points", "relation"];

/** Code from a file has its line numbers, since timelines name steps by them. */
interface Code {
  text: string;
  firstLine?: number;
}

/** web/src/course/article.rs reads it. */
export type Part =
  | { html: string }
  | { code: Code }
  | { live: { title: string; text: string; check: number; view: string; parts: string[]; caption: string } };

export interface Page {
  title: string;
  /** The first paragraph, as HTML. */
  lead: string;
  headings: { anchor: string; html: string }[];
  parts: Part[];
}

export function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function read(path: string): string {
  return readFileSync(path, "utf8")
    .replace(/^\ufeff/, "")
    .replaceAll("\r\n", "\n");
}

function anchorOf(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
}

/** The place, from 0, of the check that `quote` spells out. */
function checkIndex(example: string, quote: string): number {
  const claim = (text: string): string =>
    text
      .replace(/\bexpect\b[^]*/, "")
      .trim()
      .replace(/\s+/g, " ");
  const checks = read(example)
    .replace(/\/\/.*/g, "")
    .split(/^check\b/m)
    .slice(1);
  const index = checks.map(claim).indexOf(claim(quote));
  if (index < 0) throw new Error(`${example} has no check "${claim(quote)}"`);
  return index;
}

function declaration(example: string, name: string): Code {
  const pattern = new RegExp(`^(?:atomic )?(?:object|workload|client|lts|history) ${name}\\b(?:.*\\}$|[^]*?^\\})`, "m");
  const found = pattern.exec(read(example));
  if (!found) throw new Error(`${example} declares no "${name}"`);
  return { text: found[0], firstLine: found.input.slice(0, found.index).split("\n").length };
}

/** The file that a link in `page` names, and what follows its `#`. */
function target(page: string, href: string): [string, string] {
  const [file = "", fragment = ""] = href.split("#");
  const path = file ? normalize(join(dirname(page), file)) : page;
  if (!existsSync(path)) throw new Error(`there is no ${path}`);
  return [path, fragment];
}

/** `addressOf` gives the address at which the site shows a file, if it does. */
export function compile(path: string, addressOf: (file: string) => string | undefined): Page {
  const marked = new Marked({
    renderer: {
      link({ href, title, tokens }) {
        const text = this.parser.parseInline(tokens);
        if (/^(#\/|https?:)/.test(href)) return `<a href="${escape(href)}">${text}</a>`;
        const [file, anchor] = target(path, href);
        const address = addressOf(file);
        if (address === undefined) return text;
        if (!title) return `<a href="${escape(anchor ? `${address}/${anchor}` : address)}">${text}</a>`;
        // A new tab keeps the reader's place in the lesson.
        const check = `${escape(address)}?check=${checkIndex(file, title) + 1}`;
        return `<a class="quote" href="${check}" target="_blank" title="Open this check in a new tab">${text}</a>`;
      },
      heading({ depth, text, tokens }) {
        return `<h${depth} id="at-${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
    },
  });
  const inline = (text: string): string => marked.parseInline(text, { async: false });

  function figure({ href, title, text: caption }: Tokens.Image): Part {
    const [example, fragment] = target(path, href);
    const [view = "", ...parts] = fragment.split("+");
    if (view === "source") return { code: declaration(example, title ?? "") };
    if (!VIEWS.includes(view)) throw new Error(`"${view}" is none of source, ${VIEWS.join(", ")}`);
    const unknown = parts.find((part) => !PARTS.includes(part));
    if (unknown !== undefined) throw new Error(`"${unknown}" is none of ${PARTS.join(", ")}`);
    const text = read(example);
    const name = /^\/\/ Title: *(.+)$/m.exec(text)?.[1] ?? basename(example, ".lks");
    return {
      live: { title: name, text, check: checkIndex(example, title ?? ""), view, parts, caption },
    };
  }

  function part(token: Token): Part {
    const [only, ...more] = token.type === "paragraph" ? (token.tokens ?? []) : [];
    if (only?.type === "image" && more.length === 0) return figure(only as Tokens.Image);
    if (token.type === "code" && token.lang === "lks") return { code: { text: token.text as string } };
    // What can scroll must be within reach of the keyboard.
    const html = marked.parser([token]).replaceAll("<pre>", '<pre tabindex="0">');
    return { html: token.type === "table" ? `<div class="scrolls" tabindex="0">${html}</div>` : html };
  }

  try {
    const [first, ...tokens] = marked.lexer(read(path)).filter(({ type }) => type !== "space");
    if (first?.type !== "heading") throw new Error("it must start with a heading");
    const lead = tokens[0]?.type === "paragraph" ? inline((tokens.shift() as Tokens.Paragraph).text) : "";
    const headings = tokens.filter((token): token is Tokens.Heading => token.type === "heading");
    return {
      title: first.text as string,
      lead,
      headings: headings.map(({ text }) => ({ anchor: anchorOf(text), html: inline(text) })),
      parts: tokens.map(part),
    };
  } catch (cause) {
    throw new Error(`${path}: ${(cause as Error).message}`, { cause });
  }
}
