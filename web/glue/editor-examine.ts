// Offers to examine the object whose header the cursor is in. The page hears of it as an `examine` event.

import type { EditorState, Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, WidgetType } from "@codemirror/view";

const HEADER = /^\s*(?:atomic\s+)?object\s+([\p{L}_][\p{L}\p{M}\p{N}_]*)\s*(?:\{|$)/u;

function objectAtCursor(state: EditorState): { name: string; end: number } | undefined {
  const line = state.doc.lineAt(state.selection.main.head);
  const name = HEADER.exec(line.text.slice(0, 200))?.[1];
  return name === undefined ? undefined : { name, end: line.to };
}

function ask(view: EditorView, name: string): boolean {
  return view.dom.dispatchEvent(new CustomEvent("examine", { detail: name, bubbles: true }));
}

class Offer extends WidgetType {
  constructor(readonly name: string) {
    super();
  }

  override eq(other: Offer): boolean {
    return other.name === this.name;
  }

  override toDOM(view: EditorView): HTMLElement {
    // The style sheet gives it its word, so that it is no part of the text.
    const button = Object.assign(document.createElement("button"), {
      className: "examine-offer",
      title: "Is it linearizable, and does it make progress? (Alt+Enter)",
      ariaLabel: `Examine ${this.name}`,
      tabIndex: -1,
    });
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => ask(view, this.name));
    return button;
  }
}

export function examineOffer(): Extension {
  const offer = EditorView.decorations.compute(["doc", "selection"], (state) => {
    const object = objectAtCursor(state);
    if (!object) return Decoration.none;
    return Decoration.set([Decoration.widget({ widget: new Offer(object.name), side: 1 }).range(object.end)]);
  });
  const run = (view: EditorView): boolean => {
    const object = objectAtCursor(view.state);
    return object !== undefined && ask(view, object.name);
  };
  return [offer, keymap.of([{ key: "Alt-Enter", run }])];
}
