// The script's editor.
import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentService } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Span } from "../../dsl/diagnostics.ts";
import type { Place } from "../../dsl/mod.ts";
import { surroundingsOf } from "../language/surroundings.ts";
import { explain } from "../page/problems.ts";
import type { Findings } from "../workers/checker.ts";
import { completion, explanations } from "./assistance.ts";
import { colours, hints, setHints } from "./decorations.ts";

const LANGUAGE: Extension = [
  colours,
  hints,
  completion,
  explanations,
  EditorState.languageData.of(
    () => [{ commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } }],
  ),
  indentService.of((context, at) =>
    surroundingsOf(context.state.sliceDoc(0, at)).block && !/^\s*}/.test(context.textAfterPos(at)) ? context.unit : 0
  ),
];

/** Tab is not taken for indenting, so the keyboard can leave the editor. Ctrl-Enter is the page's. */
const KEYS = [
  { key: "Tab", run: acceptCompletion },
  ...closeBracketsKeymap,
  ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
  ...historyKeymap,
  ...lintKeymap,
];

export class Editor {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, text: string, onChange: () => void) {
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        LANGUAGE,
        lintGutter(),
        lineNumbers(),
        history(),
        closeBrackets(),
        bracketMatching(),
        highlightActiveLine(),
        highlightActiveLineGutter(),
        highlightSpecialChars(),
        keymap.of(KEYS),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Script" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
      ],
    });
    // The list of problems takes its room from the editor, and must not cover the line that is being typed.
    new ResizeObserver(() => this.#view.hasFocus && this.#view.dispatch({ scrollIntoView: true })).observe(parent);
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Undo brings the earlier script back. */
  set text(text: string) {
    this.show({ diagnostics: [], hints: [] });
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({
      changes,
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: isolateHistory.of("full"),
    });
  }

  replace({ start, end }: Span, text: string): void {
    this.#view.dispatch({ changes: { from: start, to: end, insert: text } });
  }

  /** They must be those of the present text. */
  show({ diagnostics, hints }: Findings): void {
    const marks = diagnostics.filter(({ line }) => line > 0).map((diagnostic) => ({
      ...this.#rangeOf(diagnostic),
      severity: diagnostic.severity,
      message: diagnostic.message,
      renderMessage: () => explain(diagnostic),
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks), { effects: setHints.of(hints) });
  }

  select(place: Place): void {
    const { from, to } = this.#rangeOf(place);
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }

  #rangeOf({ line, column, length }: Place): { from: number; to: number } {
    const { doc } = this.#view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return { from: Math.min(to, from + column - 1), to: Math.min(to, from + column - 1 + length) };
  }
}
