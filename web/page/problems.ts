// Errors and warnings, each with a way to its place in the script.
import type { Diagnostic, Place } from "../../dsl/mod.ts";
import { element, prose } from "./dom.ts";

const MAX_LISTED = 50;

export function explain({ message, help }: Diagnostic): HTMLElement {
  const cure = help === undefined ? [] : [element("p", { className: "help" }, ...prose(help))];
  return element("div", { className: "explained" }, element("p", {}, ...prose(message)), ...cure);
}

export function listProblems(
  list: HTMLElement,
  diagnostics: readonly Diagnostic[],
  goTo: (place: Place) => void,
): void {
  // A list that has not changed is left alone, so that it keeps the focus.
  const signature = JSON.stringify(diagnostics);
  if (list.dataset.shown === signature) return;
  list.dataset.shown = signature;
  const items = diagnostics.slice(0, MAX_LISTED).map((diagnostic) => {
    const { severity, line } = diagnostic;
    const place = line > 0 ? [element("button", { onclick: () => goTo(diagnostic) }, `Line ${line}`)] : [];
    return element("li", { className: severity }, explain(diagnostic), ...place);
  });
  const rest = diagnostics.length - items.length;
  list.replaceChildren(...items, ...rest > 0 ? [element("li", {}, `and ${rest} more`)] : []);
}
