// Derivatives by stencils. Sets flow one after another, so that all share two spare ones.
import type { Arena, Launch, Machine } from "../arrays/machine.ts";
import type { Reals } from "../outputs/dumps.ts";
import { GHOSTS, VACUUM_VARIABLES } from "../program/vacuum_plan.ts";
import type { Lattice } from "./lattice.ts";
import type { Scheme } from "./scheme.ts";
import type { SetName, Space, Task } from "./space.ts";

export class StencilSpace implements Space {
  readonly words: number;
  /** Addresses of first stored nodes. */
  readonly #sets: ReadonlyMap<SetName, number>;
  readonly #spare: readonly number[];
  /** Of the ghosts of each axis that has them. */
  readonly #tables: ReadonlyMap<number, number>;
  readonly #loanWords: number;
  #isLent = false;
  #machine!: Machine;

  /** @param loanWords What `borrow` must give. */
  constructor(readonly lattice: Lattice, sets: readonly SetName[], arena: Arena, loanWords: number) {
    const { words, origin, axes } = lattice;
    this.words = words;
    this.#loanWords = Math.max(words, loanWords);
    this.#sets = new Map(sets.map((name) => [name, arena.take(words) + origin]));
    this.#spare = [words, this.#loanWords].map((size) => arena.take(size) + origin);
    this.#tables = new Map(
      axes.flatMap(({ side }, axis) => side === "absorbing" ? [] : [[axis, arena.take(3 * GHOSTS.entries)]]),
    );
  }

  install(machine: Machine): void {
    this.#machine = machine;
    this.lattice.bind(machine.formulas);
    for (const [axis, address] of this.#tables) machine.write(address, this.lattice.ghostTable(axis));
    for (const name of ["strong", "weak", "deviation"] as const) {
      machine.formulas.set(VACUUM_VARIABLES[name], this.#sets.get(name) ?? this.#sets.get("strong")!);
    }
    machine.formulas.set(VACUUM_VARIABLES.response, this.#spare[0]);
  }

  start(): void {
    const deviation = this.#sets.get("deviation");
    this.#task([
      ...this.#linear.flatMap((at, set) => this.#into(at, "place", { at, set })),
      ...deviation ? this.#into(deviation, "respond", { from: deviation, to: deviation, evolved: 0 }) : [],
    ])();
  }

  /** Taylor's series by Horner's rule: u + τL(u + τL/2 (u + ...)). */
  flow(length: number, degrees: Scheme["degrees"][number]): Task {
    return this.#task([...this.#sets].flatMap(([name, base]) => {
      const degree = name === "deviation" ? degrees.deviation : degrees.linear;
      return Array.from({ length: degree }, (_, k) => degree - k).flatMap((n) => {
        const [from, to] = [n === degree ? base : this.#spare[(n + 1) % 2], n === 1 ? base : this.#spare[n % 2]];
        return this.#into(to, "sweep", { base, from, to, length: length / n });
      });
    }));
  }

  kick(length: number, isCentred: boolean): Task {
    const base = this.#sets.get("deviation")!;
    const [response, middle] = this.#spare;
    const push = (from: number, to: number, share: number): Launch[] => [
      ...this.#into(response, "respond", { from, to: response, evolved: 1 }),
      ...this.#into(to, "sweep", { base, from: response, to, length: -share * length }),
    ];
    return this.#task(isCentred ? [...push(base, middle, 0.5), ...push(middle, base, 1)] : push(base, base, 1));
  }

  /** Feeds the lasers into the layers for a `length`, at `ahead` past the clock's time. */
  inject(length: number, ahead: number): void {
    this.#task(this.#linear.flatMap((at, set) => this.#into(at, "inject", { at, set, length, ahead })))();
  }

  /** Moves every set, for a window that the clock has just moved. */
  shift(cells: number): void {
    const [spare] = this.#spare;
    this.#task([...this.#sets].flatMap(([name, at], set) => [
      ...this.#into(spare, "shift", { from: at, to: spare, cells, set, lit: +(name !== "deviation") }),
      ...this.#into(at, "shift", { from: spare, to: at, cells: 0, set, lit: 0 }),
    ]))();
  }

  reveal(): void {
    const from = this.#sets.get("deviation");
    if (from) this.#machine.launch("respond", this.lattice.extent, { from, to: this.#spare[0], evolved: 1 });
  }

  borrow(): number {
    this.#isLent = true;
    return this.#spare[1] - this.lattice.origin;
  }

  async read(set: SetName): Promise<Reals> {
    const { origin, counts: [length] } = this.lattice;
    const words = await this.#machine.read(this.#sets.get(set)! - origin, this.words);
    const starts = this.lattice.rowStarts();
    const values = words.slice(0, starts.length * length);
    starts.forEach((start, row) => values.set(words.subarray(start, start + length), row * length));
    return values;
  }

  write(set: SetName, values: Reals): boolean {
    const { origin, counts: [length] } = this.lattice;
    const starts = this.lattice.rowStarts();
    if (values.length !== starts.length * length) return false;
    const words = new (values instanceof Float32Array ? Float32Array : Float64Array)(this.words);
    starts.forEach((start, row) => words.set(values.subarray(row * length, (row + 1) * length), start));
    this.#machine.write(this.#sets.get(set)! - origin, words);
    this.#task(this.#ghosts(this.#sets.get(set)!))();
    return true;
  }

  get #linear(): number[] {
    return [...this.#sets].flatMap(([name, at]) => name === "deviation" ? [] : [at]);
  }

  /** A launch that writes the set at `target`, and those that bring its ghosts up to date. */
  #into(target: number, kernel: string, args: Readonly<Record<string, number>>): Launch[] {
    return [this.#machine.prepare(kernel, this.lattice.extent, args), ...this.#ghosts(target)];
  }

  #ghosts(at: number): Launch[] {
    return [...this.#tables].map(([axis, table]) =>
      this.#machine.prepare(`ghosts${axis}`, this.lattice.ghostExtent(axis), { at, table })
    );
  }

  #task(launches: readonly Launch[]): Task {
    return () => {
      // The ghosts beyond absorbing layers must be 0 again.
      if (this.#isLent) this.#machine.clear(this.#spare[1] - this.lattice.origin, this.#loanWords);
      this.#isLent = false;
      for (const launch of launches) this.#machine.enqueue(launch);
    };
  }
}
