// Typing `}` steps over the one that the editor added, even when that has moved to a later line.

import { type Extension, MapMode, Prec, StateField } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

/** The positions of the closing braces that the editor added, and that have not been typed over. */
const added = StateField.define<number[]>({
  create: () => [],
  update(before, transaction) {
    const mapped = before.map((at) => transaction.changes.mapPos(at + 1, -1, MapMode.TrackBefore));
    const braces = mapped.filter((end) => end !== null).map((end) => end - 1);
    if (transaction.isUserEvent("input.type")) {
      transaction.changes.iterChanges((_from, _to, start, _end, text) => {
        if (text.length === 2 && text.toString() === "{}") braces.push(start + 1);
      });
    }
    const { head } = transaction.newSelection.main;
    return transaction.isUserEvent("input.step-over") ? braces.filter((at) => at + 1 !== head) : braces;
  },
});

function stepOver(view: EditorView, from: number, to: number, typed: string): boolean {
  const { state } = view;
  if (typed !== "}" || from !== to || state.readOnly) return false;
  const brace = state.field(added).find((at) => at >= from && /^\s*}$/.test(state.sliceDoc(from, at + 1)));
  const line = state.doc.lineAt(from);
  const before = state.sliceDoc(line.from, from);
  if (brace === undefined || before.includes("//")) return false;
  // An empty line, or a space, that was typed to make room for the brace is not needed.
  const start = before.trim() === "" ? line.from - 1 : line.from + before.trimEnd().length;
  const changes = state.changes(brace > line.to ? { from: start, to: line.to } : []);
  const selection = { anchor: changes.mapPos(brace + 1) };
  view.dispatch({ changes, selection, scrollIntoView: true, userEvent: "input.step-over" });
  return true;
}

export const braces: Extension = [added, Prec.high(EditorView.inputHandler.of(stepOver))];
