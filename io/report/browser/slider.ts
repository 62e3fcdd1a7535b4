// A place along an axis, which can be dragged or played as a film.
// @ts-types="@types/d3"
import * as d3 from "d3";
import type { Axis } from "../model.ts";
import { showValue } from "./labels.ts";

/** A film takes about this long, but shows no frame for longer than `SLOWEST_MS`. */
const FILM_MS = 6000;
const SLOWEST_MS = 350;

export class Slider {
  readonly element: HTMLElement = d3.create("div").attr("class", "slider").node()!;
  readonly #play = d3.select(this.element).append("button").text("Play").on("click", () => this.#playOrPause());
  readonly #input = d3.select(this.element).append("input").attr("type", "range").on("input", () => {
    this.#stop();
    this.#moveTo(this.index);
  });
  readonly #output = d3.select(this.element).append("output");
  #axis!: Axis;
  #onMove!: (index: number) => void;
  #timer?: d3.Timer;
  /** By the reader. */
  isMoved = false;

  get index(): number {
    return this.#input.node()!.valueAsNumber;
  }

  get isAtEnd(): boolean {
    return this.index === this.#axis.values.length - 1;
  }

  follow(axis: Axis, index: number, onMove: (index: number) => void): void {
    [this.#axis, this.#onMove] = [axis, onMove];
    this.#input.attr("max", axis.values.length - 1).attr("aria-label", axis.name);
    this.#mark(index);
  }

  #mark(index: number): void {
    this.#input.property("value", index);
    this.#output.text(showValue(this.#axis, this.#axis.values[index]));
  }

  #moveTo(index: number): void {
    this.isMoved = true;
    this.#mark(index);
    this.#onMove(index);
  }

  #stop(): void {
    this.#timer?.stop();
    this.#timer = undefined;
    this.#play.text("Play");
  }

  #playOrPause(): void {
    if (this.#timer) return this.#stop();
    const [first, period] = [this.isAtEnd ? 0 : this.index, Math.min(SLOWEST_MS, FILM_MS / this.#axis.values.length)];
    this.#play.text("Pause");
    this.#timer = d3.timer((elapsed) => {
      if (!this.element.isConnected) return this.#stop();
      const due = Math.min(this.#axis.values.length - 1, first + Math.floor(elapsed / period));
      if (due !== this.index) this.#moveTo(due);
      if (this.isAtEnd) this.#stop();
    });
  }
}
