// What the editor draws over the text: colours, and what each formula comes to.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { colouredSpans } from "../language/colours.ts";
import type { Hint } from "../language/inspection.ts";
import { element } from "../page/dom.ts";

/** Of a longer script, only the start is coloured: the lexer runs at every key. */
const MAX_COLOURED = 60_000;

export const colours = EditorView.decorations.compute(["doc"], ({ doc }) =>
  Decoration.set(
    colouredSpans(doc.sliceString(0, MAX_COLOURED))
      .map(({ start, end, role }) => Decoration.mark({ class: `qed-${role}` }).range(start, end)),
  ));

class HintWidget extends WidgetType {
  constructor(readonly text: string) {
    super();
  }

  override eq({ text }: HintWidget): boolean {
    return text === this.text;
  }

  toDOM(): HTMLElement {
    // Drawn by the style sheet, so that it is neither copied nor read out as part of the script.
    const hint = element("span", { className: "qed-hint", ariaHidden: "true" });
    hint.dataset.text = this.text;
    return hint;
  }
}

export const setHints = StateEffect.define<readonly Hint[]>();

export const hints = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { effects, changes }): DecorationSet {
    const fresh = effects.find((effect) => effect.is(setHints))?.value as Hint[] | undefined;
    if (!fresh) return shown.map(changes);
    return Decoration.set(
      fresh.map(({ at, text }) => Decoration.widget({ widget: new HintWidget(text), side: 1 }).range(at)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});
