// How views point into the code: lit ranges, and marks in the gutter.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, gutter, GutterMarker } from "@codemirror/view";
import type { Range } from "./editor-language";

export interface Mark {
  line: number;
  text: string;
  title: string;
  class: string;
}

export const setLit = StateEffect.define<Range[]>();
export const setMarks = StateEffect.define<Mark[]>();

class Badge extends GutterMarker {
  constructor(private readonly mark: Mark) {
    super();
  }

  override toDOM(): HTMLElement {
    const { text, title, class: className } = this.mark;
    const badge = Object.assign(document.createElement("span"), { title, className: `gutter-mark ${className}` });
    // Where several badges share a line, the style sheet hides the T of each thread.
    const [, letter = "", rest = ""] = /^(T?)(.*)$/.exec(text) ?? [];
    badge.append(Object.assign(document.createElement("span"), { textContent: letter }), rest);
    return badge;
  }
}

const litLine = Decoration.line({ class: "lit-line" });
const litRange = Decoration.mark({ class: "lit-range" });

const lit = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(decorations, { effects, changes, newDoc }) {
    const ranges = effects.findLast((effect) => effect.is(setLit))?.value as Range[] | undefined;
    if (!ranges) return decorations.map(changes);
    const made = ranges.flatMap(({ from, to }) => [
      litLine.range(newDoc.lineAt(from).from),
      ...(from < to ? [litRange.range(from, to)] : []),
    ]);
    return Decoration.set(made, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const badges = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(markers, { effects, changes, newDoc }) {
    const marks = effects.findLast((effect) => effect.is(setMarks))?.value as Mark[] | undefined;
    if (!marks) return markers.map(changes);
    const fitting = marks.filter(({ line }) => line >= 1 && line <= newDoc.lines);
    return RangeSet.of(
      fitting.map((mark) => new Badge(mark).range(newDoc.line(mark.line).from)),
      true,
    );
  },
});

export const pointers: Extension = [
  lit,
  badges,
  gutter({ class: "mark-gutter", markers: (view) => view.state.field(badges) }),
];
