// What all parts of a Dirac run share: the machine, its layout, and the ways to sum over the grid.
import type { FourierGrid } from "../arrays/fourier.ts";
import type { Machine } from "../arrays/machine.ts";
import { LIGHT_SPEED } from "../constants.ts";
import type { Reals } from "../outputs/dumps.ts";
import { type DiracPlan, type Fleet, type Sum, SUMS } from "../program/dirac_plan.ts";
import { type Layout, SUM_ITEMS } from "./layout.ts";

export type Arguments = Readonly<Record<string, number>>;

/** Some states, one array after another. */
export interface States {
  readonly at: number;
  readonly count: number;
}

/** What the potentials are like at one time, in units of m c and m c². */
export interface Survey {
  /** Over the box. */
  readonly meanA: Arguments;
  /** The range of U on the box's faces. */
  readonly outer: readonly [number, number];
  /** Across the periodic sides of each axis. */
  readonly jumps: readonly number[];
}

export class Workspace {
  readonly grid: FourierGrid;
  readonly plan: DiracPlan;
  /** ħ/(m c²), in seconds. */
  readonly timeUnit: number;
  /** What each table holds now, by its address. */
  readonly tables = new Map<number, string>();
  /** What the view holds now, if that is worth knowing. */
  shown?: string;
  readonly #surveys = new Map<string, Survey>();

  constructor(readonly machine: Machine, readonly layout: Layout) {
    this.grid = layout.grid;
    this.plan = layout.program.dirac;
    this.timeUnit = this.plan.comptonLength / LIGHT_SPEED;
  }

  /** The address of the view, for a caller that is about to overwrite it. */
  claimView(): number {
    this.shown = undefined;
    for (const address of this.tables.keys()) if (address < this.layout.viewEnd) this.tables.delete(address);
    return this.layout.view;
  }

  has(kernel: string): boolean {
    return this.machine.kernels.some(({ name }) => name === kernel);
  }

  restsOnTime(kernel: string): boolean {
    return this.machine.kernels.some(({ name, arguments: names }) => name === kernel && names.includes("time"));
  }

  /** Launches a kernel over every element of `count` arrays. */
  each(kernel: string, args: Arguments, count = 1): void {
    this.machine.launch(kernel, this.grid.elements(count), args);
  }

  /** Launches a sum over `count` arrays. Returns how many items leave their part at `layout.sums`. */
  launchSum(kernel: string, args: Arguments, count = 1): number {
    const { lanes, rows } = this.grid.elements(count);
    const turns = Math.ceil(rows / Math.max(1, Math.floor(SUM_ITEMS / lanes)));
    const groups = Math.ceil(rows / turns);
    this.machine.launch(kernel, { lanes, rows: groups }, { ...args, lanes, rows, turns, sums: this.layout.sums });
    return lanes * groups;
  }

  /** The items' parts of a sum. */
  parts(sum: Sum, args: Arguments, count = 1, kernel: string = sum): Promise<Reals> {
    const [sums, maxima] = SUMS[sum];
    return this.machine.read(this.layout.sums, this.launchSum(kernel, args, count) * (sums + maxima));
  }

  async sum(sum: Sum, args: Arguments, kernel: string = sum): Promise<number[]> {
    const [sums, maxima] = SUMS[sum];
    const parts = await this.parts(sum, args, 1, kernel);
    const totals = Array.from(parts.subarray(0, sums + maxima));
    for (let at = totals.length; at < parts.length; at++) {
      const k = at % totals.length;
      totals[k] = k < sums ? totals[k] + parts[at] : Math.max(totals[k], parts[at]);
    }
    return totals;
  }

  /** @param time In seconds. */
  async survey({ name }: Fleet, time: number): Promise<Survey> {
    const kernel = `${name}_survey`;
    if (this.#surveys.has(kernel)) return this.#surveys.get(kernel)!;
    const values = this.has(kernel) ? await this.sum("survey", { time }, kernel) : [0, 0, 0, 0, 0];
    const [ax, ay, az, highest, lowest, ...jumps] = values;
    const survey: Survey = { meanA: { ax, ay, az }, outer: [-lowest, highest], jumps };
    if (!this.restsOnTime(kernel)) this.#surveys.set(kernel, survey);
    return survey;
  }
}
