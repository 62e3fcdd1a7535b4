// Markup in which everything interpolated is text, unless it is markup made here.

export class Html {
  constructor(readonly text: string) {}
}

type Part = string | number | Html | false | undefined | readonly Part[];

/** Control characters and halves of surrogate pairs are not allowed in XML, which a saved SVG is. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function clipped(text: string, length = 2000): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

function markupOf(part: Part): string {
  if (part === false || part === undefined) return "";
  if (part instanceof Html) return part.text;
  if (typeof part === "object") return part.map(markupOf).join("");
  return printable(clipped(String(part))).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Not called `html`: formatters would lay out such templates, and change their white space. */
export function markup(strings: TemplateStringsArray, ...parts: readonly Part[]): Html {
  return new Html(strings.map((string, k) => string + markupOf(parts[k])).join(""));
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** As many items as fit into `bytes`, and a note if that is not all. */
export function asManyAsFit<Item>(
  items: readonly Item[],
  render: (item: Item, index: number) => Html,
  { bytes = 100_000, noun }: { readonly bytes?: number; readonly noun: string },
): { shown: Html[]; note: Html | false } {
  const shown: Html[] = [];
  for (const [index, item] of items.entries()) {
    const next = render(item, index);
    if ((bytes -= byteLength(next.text)) < 0) break;
    shown.push(next);
  }
  const note = shown.length < items.length &&
    markup`<p class="note">Thinned to the first ${shown.length} of ${items.length} ${noun}.</p>`;
  return { shown, note };
}
