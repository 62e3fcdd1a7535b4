// The frame around a plot: its name, controls, tooltip and downloads.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { Controls } from "./controls.ts";
import type { Plot } from "./frame.ts";
import { saveCsv, saveSvg, type Table } from "./save.ts";

type Box = d3.Selection<HTMLDivElement, unknown, null, undefined>;

const NARROW_PX = 460;

export class Card {
  readonly controls: Controls;
  readonly #host: HTMLElement;
  readonly #picture: Box;
  readonly #tooltip: Box;
  readonly #notes: Box;
  #shown?: { readonly plot: Plot; readonly table: () => Table };

  constructor(host: HTMLElement, name: string) {
    this.#host = host;
    const card = d3.select(host).attr("data-name", name);
    const caption = card.append("figcaption");
    caption.append("h3").text(name);
    caption.append("button").text("SVG").attr("title", "Save this plot")
      .on("click", () => this.#shown && saveSvg(name, this.#shown.plot.svg, `${name}\n${this.#notes.text()}`.trim()));
    caption.append("button").text("CSV").attr("title", "Save the numbers of this plot")
      .on("click", () => this.#shown && saveCsv(name, this.#shown.table()));
    this.#picture = card.append("div");
    this.controls = new Controls(host);
    this.#tooltip = card.append("div").attr("class", "tooltip").property("hidden", true);
    this.#notes = card.append("div").attr("class", "note");
  }

  set notes(notes: readonly string[]) {
    this.#notes.text(notes.join(" ")).property("hidden", notes.length === 0);
  }

  get isNarrow(): boolean {
    return this.#host.clientWidth < NARROW_PX;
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
}
