// CodeMirror. All offsets here count UTF-16 code units.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyField,
  historyKeymap,
  indentWithTab,
  isolateHistory,
  redo,
  undo,
} from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type StateEffect } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { braces } from "./editor-braces";
import { examineOffer } from "./editor-examine";
import { type Language, languageSupport, type Range } from "./editor-language";
import { wrapping } from "./editor-wrapping";
import { type Mark, pointers, setLit, setMarks } from "./editor-pointers";

interface Problem extends Range {
  severity: "error" | "warning";
  message: string;
  replacement?: string;
}

export class Editor {
  private readonly view: EditorView;
  private lastScroll?: StateEffect<unknown>;

  /** Without `changed`, the text is read-only. An `earlier` editor of the same text hands on its undo history. */
  constructor(
    parent: HTMLElement,
    doc: string,
    language: Language,
    changed?: (text: string) => void,
    earlier?: Editor,
  ) {
    const editing = [
      history(),
      closeBrackets(),
      braces,
      highlightActiveLine(),
      // The list of problems opens over the bottom of the editor, and must not hide the line that is being typed.
      EditorView.scrollMargins.of(({ scrollDOM }) => ({ bottom: Math.min(120, scrollDOM.clientHeight / 4) })),
      search({ top: true }),
      keymap.of([
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
        indentWithTab,
      ]),
      EditorView.updateListener.of((update) => update.docChanged && changed?.(update.state.doc.toString())),
    ];
    const extensions = [
      pointers,
      lineNumbers(),
      drawSelection(),
      highlightSpecialChars(),
      bracketMatching(),
      wrapping,
      EditorView.contentAttributes.of({
        "aria-label": changed ? "Model. Press Escape, then Tab, to leave the editor." : "Model",
        tabindex: "0",
      }),
      // The page opens a dropped file as a document of its own; CodeMirror would paste it into this one.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      languageSupport(language),
      changed ? [editing, examineOffer()] : EditorState.readOnly.of(true),
    ];
    if (earlier?.view.state.doc.toString() === doc) {
      const fields = { history: historyField };
      const state = EditorState.fromJSON(earlier.view.state.toJSON(fields), { extensions }, fields);
      this.view = new EditorView({ parent, state, scrollTo: earlier.lastScroll });
    } else {
      this.view = new EditorView({ parent, doc, extensions });
    }
  }

  /** Makes the changes as one step of the undo history. */
  edit(changes: (Range & { insert: string })[]): void {
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  undo(): boolean {
    return undo(this.view);
  }

  redo(): boolean {
    return redo(this.view);
  }

  select({ from, to }: Range): void {
    this.view.dispatch({
      selection: { anchor: from, head: to },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.view.focus();
  }

  setProblems(problems: Problem[]): void {
    const diagnostics = problems.map(({ replacement: insert, ...problem }): Diagnostic => {
      if (insert === undefined) return problem;
      const name = insert === "" ? "Remove" : `Write ${insert}`;
      return { ...problem, actions: [{ name, apply: (_view, from, to) => this.edit([{ from, to, insert }]) }] };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  light(ranges: Range[]): void {
    this.view.dispatch({ effects: setLit.of(ranges) });
    if (ranges[0]) this.bringIntoSight(ranges[0].from);
  }

  /** Puts a range at the top, unless all of it is in sight. */
  scrollTo({ from, to }: Range): void {
    const { scrollTop, clientHeight } = this.view.scrollDOM;
    const [first, last] = [this.view.lineBlockAt(from), this.view.lineBlockAt(to)];
    if (first.top >= scrollTop && last.bottom < scrollTop + clientHeight - 16) return;
    // The heights of wrapped lines are estimates until they have been drawn, so it takes a few rounds.
    const approach = (rounds: number): void => {
      this.view.scrollDOM.scrollTop = this.view.lineBlockAt(Math.min(from, this.view.state.doc.length)).top;
      if (rounds > 0) requestAnimationFrame(() => approach(rounds - 1));
    };
    approach(3);
  }

  setMarks(marks: Mark[]): void {
    this.view.dispatch({ effects: setMarks.of(marks) });
  }

  destroy(): void {
    this.lastScroll = this.view.scrollSnapshot();
    this.view.destroy();
  }

  /** Scrolls the editor alone: CodeMirror's own way would also move the page from under the pointer. */
  private bringIntoSight(position: number): void {
    const { top, bottom } = this.view.lineBlockAt(position);
    const scroller = this.view.scrollDOM;
    if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight - 16) {
      scroller.scrollTop = top - scroller.clientHeight / 3;
    }
  }
}
