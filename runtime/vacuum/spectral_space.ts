// Derivatives by FFT. The state is kept as waves, whose linear flow is exact. Only a kick and an output need the nodes.
import type { FourierGrid } from "../arrays/fourier.ts";
import type { Arena, Machine } from "../arrays/machine.ts";
import type { Reals } from "../outputs/dumps.ts";
import { VACUUM_VARIABLES } from "../program/vacuum_plan.ts";
import type { SetName, Space, Task } from "./space.ts";

export class SpectralSpace implements Space {
  readonly words: number;
  /** Of all sets one after another: as waves, and at the nodes. */
  readonly #waves: number;
  readonly #nodes: number;
  readonly #response: number;
  readonly #loan: number;
  #machine!: Machine;

  /**
   * @param arrays Complex arrays in a set.
   * @param loanWords What `borrow` must give.
   */
  constructor(
    readonly grid: FourierGrid,
    readonly arrays: number,
    readonly sets: readonly SetName[],
    arena: Arena,
    loanWords: number,
  ) {
    this.words = arrays * grid.words;
    this.#waves = arena.take(sets.length * this.words);
    this.#nodes = arena.take(sets.length * this.words);
    this.#response = arena.take(sets.includes("deviation") ? this.words : 0);
    this.#loan = arena.take(loanWords);
  }

  install(machine: Machine): void {
    this.#machine = machine;
    for (const name of ["strong", "weak", "deviation"] as const) {
      machine.formulas.set(VACUUM_VARIABLES[name], this.#at(this.#nodes, name));
    }
    machine.formulas.set(VACUUM_VARIABLES.response, this.#response);
  }

  start(): void {
    this.sets.forEach((name, set) => {
      const at = this.#at(this.#nodes, name);
      if (name === "deviation") this.#launch("respond", { from: at, to: at, evolved: 0 });
      else this.#launch("place", { at, set });
    });
    this.grid.forward(this.#machine, this.#nodes, this.#waves, this.sets.length * this.arrays);
  }

  flow(length: number): Task {
    return () => this.sets.forEach((name) => this.#launch("rotate", { at: this.#at(this.#waves, name), length }));
  }

  kick(length: number, isCentred: boolean): Task {
    const { grid, arrays } = this;
    const [base, view] = [this.#waves, this.#nodes].map((start) => this.#at(start, "deviation"));
    const push = (to: number, share: number): void => {
      grid.forward(this.#machine, this.#response, this.#response, arrays);
      this.#launch("sweep", { base, from: this.#response, to, length: -share * length });
    };
    return () => {
      this.reveal();
      if (isCentred) {
        push(view, 0.5);
        grid.inverse(this.#machine, view, view, arrays);
        this.#respond();
      }
      push(base, 1);
    };
  }

  reveal(): void {
    this.grid.inverse(this.#machine, this.#waves, this.#nodes, this.sets.length * this.arrays);
    if (this.sets.includes("deviation")) this.#respond();
  }

  borrow(): number {
    return this.#loan;
  }

  read(set: SetName): Promise<Reals> {
    return this.#machine.read(this.#at(this.#waves, set), this.words);
  }

  write(set: SetName, values: Reals): boolean {
    if (values.length === this.words) this.#machine.write(this.#at(this.#waves, set), values);
    return values.length === this.words;
  }

  #respond(): void {
    this.#launch("respond", { from: this.#at(this.#nodes, "deviation"), to: this.#response, evolved: 1 });
  }

  /** A set that the run lacks stands for the first. */
  #at(start: number, set: SetName): number {
    return start + Math.max(0, this.sets.indexOf(set)) * this.words;
  }

  #launch(kernel: string, args: Readonly<Record<string, number>>): void {
    this.#machine.launch(kernel, this.grid.elements(), args);
  }
}
