// A plot's menus, switches and sliders. They outlive the data, so that a live plot can be handled while it changes.
// @ts-types="@types/d3"
import * as d3 from "d3";
import type { Axis } from "../model.ts";
import { Slider } from "./slider.ts";

interface Control {
  readonly element: HTMLElement;
  readonly slider?: Slider;
}

export class Controls {
  readonly #sliders: HTMLElement;
  readonly #row: HTMLElement;
  readonly #controls = new Map<string, Control>();
  #wanted: Control[] = [];
  /** What the reader has chosen, by the label of the control. */
  readonly #choices = new Map<string, string | boolean>();

  constructor(host: HTMLElement) {
    this.#sliders = d3.select(host).append("div").node()!;
    this.#row = d3.select(host).append("div").attr("class", "controls").node()!;
  }

  /** Which of the options the reader has chosen in a menu, if any. */
  chosen(label: string, options: readonly string[]): number | undefined {
    const index = options.indexOf(this.#choices.get(label) as string);
    return index < 0 ? undefined : index;
  }

  switched(label: string): boolean | undefined {
    return this.#choices.get(label) as boolean | undefined;
  }

  /** Where the reader has left the slider of an axis. At the end of time, it follows the run instead. */
  slid({ name, role, values }: Axis): number | undefined {
    const slider = this.#controls.get(`slider ${name}`)?.slider;
    return slider?.isMoved && !(role === "time" && slider.isAtEnd)
      ? Math.min(slider.index, values.length - 1)
      : undefined;
  }

  forget(...labels: readonly string[]): void {
    for (const label of labels) this.#choices.delete(label);
  }

  /** Leaves the controls that `declare` asks for. One that stays is not touched, so it keeps the focus. */
  arrange(declare: () => void): void {
    this.#wanted = [];
    declare();
    for (const [key, control] of this.#controls) {
      if (this.#wanted.includes(control)) continue;
      control.element.remove();
      this.#controls.delete(key);
    }
    for (const parent of [this.#sliders, this.#row]) {
      this.#wanted.filter(({ slider }) => (slider ? this.#sliders : this.#row) === parent).forEach(({ element }, k) => {
        if (parent.children[k] !== element) parent.insertBefore(element, parent.children[k] ?? null);
      });
    }
  }

  /** Nothing, if there is no choice. */
  menu(
    label: string,
    { options, chosen }: { options: readonly string[]; chosen: number },
    choose: (index: number) => void,
  ): void {
    if (options.length < 2) return;
    const { element } = this.#want(`menu ${label}`, () => ({
      element: d3.create("label").text(label).call((row) => row.append("select").attr("aria-label", label)).node()!,
    }));
    const select = element.querySelector("select")!;
    if (String([...select.options].map(({ text }) => text)) !== String(options)) {
      select.replaceChildren(...options.map((option) => new Option(option)));
    }
    if (select.selectedIndex !== chosen) select.selectedIndex = chosen;
    select.onchange = (): void => {
      this.#choices.set(label, options[select.selectedIndex]);
      choose(select.selectedIndex);
    };
  }

  toggle(label: string, isOn: boolean, set: (isOn: boolean) => void): void {
    const { element } = this.#want(`toggle ${label}`, () => ({ element: d3.create("button").text(label).node()! }));
    element.ariaPressed = String(isOn);
    element.onclick = (): void => {
      this.#choices.set(label, isOn = !isOn);
      element.ariaPressed = String(isOn);
      set(isOn);
    };
  }

  slider(axis: Axis, index: number, move: (index: number) => void): void {
    if (axis.values.length < 2) return;
    const create = (slider = new Slider()): Control => ({ element: slider.element, slider });
    this.#want(`slider ${axis.name}`, create).slider!.follow(axis, index, move);
  }

  #want(key: string, create: () => Control): Control {
    const control = this.#controls.get(key) ?? create();
    this.#controls.set(key, control);
    this.#wanted.push(control);
    return control;
  }
}
