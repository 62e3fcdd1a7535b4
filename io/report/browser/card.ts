// The frame around a plot: its name, controls, tooltip and downloads.
// @ts-types="@types/d3"
import * as d3 from "d3";
import type { Axis } from "../model.ts";
import type { Plot } from "./frame.ts";
import { showValue } from "./labels.ts";
import { saveCsv, saveSvg, type Table } from "./save.ts";

type Box = d3.Selection<HTMLDivElement, unknown, null, undefined>;

/** A film takes about this long, but shows no frame for longer than `SLOWEST_MS`. */
const FILM_MS = 6000;
const SLOWEST_MS = 350;

export class Card {
  readonly #host: HTMLElement;
  readonly #picture: Box;
  readonly #sliders: Box;
  readonly #controls: Box;
  readonly #tooltip: Box;
  #shown?: { readonly plot: Plot; readonly table: () => Table };

  constructor(host: HTMLElement, name: string, notes: readonly string[]) {
    this.#host = host;
    const card = d3.select(host).attr("data-name", name);
    const caption = card.append("figcaption");
    caption.append("h3").text(name);
    caption.append("button").text("SVG").attr("title", "Save this plot")
      .on("click", () => this.#shown && saveSvg(name, this.#shown.plot.svg, [name, ...notes].join("\n")));
    caption.append("button").text("CSV").attr("title", "Save the numbers of this plot")
      .on("click", () => this.#shown && saveCsv(name, this.#shown.table()));
    this.#picture = card.append("div");
    this.#sliders = card.append("div");
    this.#controls = card.append("div").attr("class", "controls");
    this.#tooltip = card.append("div").attr("class", "tooltip").property("hidden", true);
    if (notes.length > 0) card.append("p").attr("class", "note").text(notes.join(" "));
  }

  show(plot: Plot, table: () => Table): void {
    this.#shown = { plot, table };
    this.#picture.node()!.replaceChildren(plot.svg);
    this.#tooltip.property("hidden", true);
    const ring = d3.select(plot.svg).attr("aria-label", `Plot of ${this.#host.dataset.name}`)
      .append("circle").attr("class", "pointer").attr("r", 5).attr("fill", "#fff6").attr("stroke", "#141b2d")
      .attr("stroke-width", 1.5).attr("display", "none");
    d3.select(plot.svg).on("pointermove pointerdown pointerleave", (event: PointerEvent) => {
      const found = event.type === "pointerleave" ? undefined : plot.probe(...d3.pointer(event));
      ring.attr("display", found ? null : "none");
      this.#tooltip.property("hidden", !found);
      if (!found) return;
      ring.attr("cx", found.x).attr("cy", found.y);
      const [x, y] = d3.pointer(event, this.#host);
      const { offsetWidth, offsetHeight } = this.#tooltip.text(found.lines.join("\n")).node()!;
      const left = x + offsetWidth + 24 > this.#host.clientWidth ? x - offsetWidth - 14 : x + 14;
      this.#tooltip.style("left", `${Math.max(0, left)}px`).style("top", `${y - offsetHeight - 10}px`);
    });
  }

  clearControls(): void {
    this.#sliders.selectChildren().remove();
    this.#controls.selectChildren().remove();
  }

  /** Nothing, if there is no choice. */
  menu(
    label: string,
    { options, chosen }: { options: readonly string[]; chosen: number },
    choose: (index: number) => void,
  ): void {
    if (options.length < 2) return;
    const select = this.#controls.append("label").text(label).append("select").attr("aria-label", label);
    select.selectAll("option").data(options).join("option").text((option) => option);
    select.property("selectedIndex", chosen).on("change", () => {
      choose(select.node()!.selectedIndex);
      // A choice may rebuild the controls, and a keyboard's user must not lose their place.
      this.#controls.select<HTMLElement>(`select[aria-label="${label}"]`).node()?.focus();
    });
  }

  toggle(label: string, isOn: boolean, set: (isOn: boolean) => void): void {
    const button = this.#controls.append("button").text(label).attr("aria-pressed", isOn).on("click", () => {
      button.attr("aria-pressed", isOn = !isOn);
      set(isOn);
    });
  }

  slider(axis: Axis, index: number, move: (index: number) => void): void {
    const { length } = axis.values;
    if (length < 2) return;
    const row = this.#sliders.append("div").attr("class", "slider");
    const play = row.append("button").text("Play");
    const input = row.append("input").attr("type", "range").attr("max", length - 1).attr("aria-label", axis.name);
    const output = row.append("output");
    const mark = (to: number): number => {
      input.property("value", index = to);
      output.text(showValue(axis, axis.values[to]));
      return to;
    };
    let timer: d3.Timer | undefined;
    const stop = (): void => {
      timer?.stop();
      timer = undefined;
      play.text("Play");
    };
    mark(index);
    input.on("input", () => {
      stop();
      move(mark(input.node()!.valueAsNumber));
    });
    play.on("click", () => {
      if (timer) return stop();
      const [first, period] = [index === length - 1 ? 0 : index, Math.min(SLOWEST_MS, FILM_MS / length)];
      play.text("Pause");
      timer = d3.timer((elapsed) => {
        if (!row.node()!.isConnected) return stop();
        const due = Math.min(length - 1, first + Math.floor(elapsed / period));
        if (due !== index) move(mark(due));
        if (due === length - 1) stop();
      });
    });
  }
}
