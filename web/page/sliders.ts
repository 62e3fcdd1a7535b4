// A control for each param. They edit the script, so that the text is all there is to share or to save.
import type { Editor } from "../editor/editor.ts";
import { spelt, stopsOf, type WrittenParam, writtenParams } from "../language/params.ts";
import { byId, element } from "./dom.ts";

class Row {
  readonly element: HTMLElement;
  readonly #slider = element("input", { type: "range", min: "0" });
  readonly #field = element("input", { type: "text", spellcheck: false, autocapitalize: "off" });
  readonly #box = element("input", { type: "checkbox" });
  #param!: WrittenParam;
  #stops: number[] = [];
  /** What the stops were made for. */
  #basis = "";

  constructor(name: string, write: (param: WrittenParam, text: string) => void, onCommit: () => void) {
    this.#slider.ariaLabel = this.#box.ariaLabel = name;
    this.#field.ariaLabel = `Value of ${name}`;
    this.#slider.oninput = (): void =>
      write(this.#param, spelt(this.#stops[this.#slider.valueAsNumber], this.#param.plain!.unit));
    this.#box.oninput = (): void => write(this.#param, String(this.#box.checked));
    this.#field.onchange = (): void =>
      write(this.#param, this.#field.value = this.#field.value.trim() || this.#param.text);
    const label = element("code", { title: name }, name);
    this.element = element(
      "div",
      { className: "param", onchange: onCommit },
      label,
      this.#slider,
      this.#box,
      this.#field,
    );
  }

  show(param: WrittenParam, isWhole: boolean): void {
    const isChanged = param.text !== this.#param?.text;
    const { text, plain, range } = this.#param = param;
    // A check may end while a value is being typed, and must not wipe it.
    if (isChanged) this.#field.value = text.replace(/#.*/g, "").replace(/\s+/g, " ");
    this.#box.checked = text === "true";
    this.#field.hidden = text === "true" || text === "false";
    this.#box.hidden = !this.#field.hidden;
    this.#slider.hidden = !plain;
    if (!plain) return;
    // The stops stay while the slider moves among them. A value that was typed gets new ones around it.
    const basis = `${plain.unit} ${range} ${isWhole}`;
    if (basis !== this.#basis || !this.#stops.includes(plain.value)) {
      this.#stops = stopsOf(plain.value, { range, isWhole });
    }
    this.#basis = basis;
    this.#slider.max = String(this.#stops.length - 1);
    this.#slider.valueAsNumber = this.#stops.indexOf(plain.value);
    this.#slider.ariaValueText = text;
  }
}

export class Sliders {
  #rows = new Map<string, Row>();
  #whole: readonly string[] = [];

  /** @param onCommit Called when the user lets go of a control. */
  constructor(readonly editor: Editor, readonly onCommit: () => void) {}

  /** For another script, whose params may have the same names. */
  reset(): void {
    this.#rows.clear();
  }

  update(whole = this.#whole): void {
    this.#whole = whole;
    const write = (param: WrittenParam, text: string): void => this.editor.replace(param, text);
    this.#rows = new Map(
      writtenParams(this.editor.text).map((param) => {
        const row = this.#rows.get(param.name) ?? new Row(param.name, write, this.onCommit);
        row.show(param, whole.includes(param.name));
        return [param.name, row];
      }),
    );
    const [list, rows] = [byId("params"), [...this.#rows.values()].map(({ element }) => element)];
    if (rows.length !== list.children.length || rows.some((row, k) => row !== list.children[k])) {
      list.replaceChildren(...rows);
    }
    byId("params-panel").hidden = rows.length === 0;
  }
}
