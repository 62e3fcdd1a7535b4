// Completion, and what the pointer finds out about a word.
import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { hoverTooltip } from "@codemirror/view";
import { suggestionsAt } from "../language/suggestions.ts";
import { element, prose } from "../page/dom.ts";

/** Digits before it belong to a number, as in `20fs`. */
const WORD = /[\p{L}_][\p{L}\p{M}\p{Nd}_]*/gu;
const WORD_AT_END = new RegExp(`${WORD.source}$`, "u");

function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const typed = WORD_AT_END.exec(state.sliceDoc(Math.max(0, pos - 80), pos))?.[0] ?? "";
  if (typed === "" && !explicit) return null;
  const suggestions = suggestionsAt(state.doc.toString(), pos - typed.length);
  // A word that is complete gets no list, so that Enter starts a new line.
  if (!explicit && suggestions.some(({ label }) => label === typed)) return null;
  const isLast = /^\s*($|[};#])/.test(state.sliceDoc(pos, state.doc.lineAt(pos).to));
  return {
    from: pos - typed.length,
    options: suggestions.map(({ label, detail, about, tail = "", boost }) => ({
      label,
      detail,
      boost,
      apply: isLast ? label + tail : label,
      info: about === undefined ? undefined : () => element("span", {}, ...prose(about)),
    })),
  };
}

export const completion = autocompletion({ override: [complete], icons: false });

export const explanations = hoverTooltip(({ state: { doc } }, at) => {
  const line = doc.lineAt(at);
  const word = [...line.text.matchAll(WORD)].findLast(({ index }) => line.from + index <= at);
  if (!word || at > line.from + word.index + word[0].length) return null;
  const pos = line.from + word.index;
  const { label, detail = "", about } = suggestionsAt(doc.toString(), pos).find(({ label }) => label === word[0]) ?? {};
  if (!label || !(detail || about)) return null;
  const dom = element("div", { className: "explanation" }, element("code", {}, label), ` ${detail}`);
  if (about) dom.append(element("p", {}, ...prose(about)));
  return { pos, end: pos + label.length, above: true, create: () => ({ dom }) };
});
