// Derivatives by stencils. Sets flow one after another, so that all share two spare ones.
import type { Arena, Launch, Machine } from "../arrays/machine.ts";
import type { Reals } from "../outputs/dumps.ts";
import { GHOSTS, VACUUM_VARIABLES } from "../program/vacuum_plan.ts";
import { cannotSplit, type Span } from "../ranks/share.ts";
import type { Lattice } from "./lattice.ts";
import type { Scheme } from "./scheme.ts";
import type { Halo } from "./slabs.ts";
import type { SetName, Space, Task } from "./space.ts";

/** A launch, or a turn of the host between two. */
type Work = Launch | Task;

export class StencilSpace implements Space {
  readonly words: number;
  /** On one of several ranks. Set it before `install`. */
  halo?: Halo;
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
    for (const [axis, address] of this.#tables) {
      machine.write(address, this.lattice.ghostTable(axis, this.#isExchanged(axis)));
    }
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
    const push = (from: number, to: number, share: number): Work[] => [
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
    if (this.halo && this.lattice.last === 0 && cells > this.halo.depth) {
      throw cannotSplit(`A 1D window that moves ${cells} cells in a step`, "Shorten `step`, or run it without --mpi");
    }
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

  read(set: SetName): Promise<Reals> {
    return this.readAt(this.#sets.get(set)!);
  }

  /** The held nodes of the set whose first node is at `at`. */
  async readAt(at: number): Promise<Reals> {
    const { origin, rowLength: length } = this.lattice;
    const words = await this.#machine.read(at - origin, this.words);
    const starts = this.lattice.rowStarts();
    const values = words.slice(0, starts.length * length);
    starts.forEach((start, row) => values.set(words.subarray(start, start + length), row * length));
    return values;
  }

  write(set: SetName, values: Reals): boolean {
    const { origin, rowLength: length } = this.lattice;
    const starts = this.lattice.rowStarts();
    if (values.length !== starts.length * length) return false;
    const words = new (values instanceof Float32Array ? Float32Array : Float64Array)(this.words);
    starts.forEach((start, row) => words.set(values.subarray(row * length, (row + 1) * length), start));
    this.#machine.write(this.#sets.get(set)! - origin, words);
    this.#task(this.#into(this.#sets.get(set)!))();
    return true;
  }

  get #linear(): number[] {
    return [...this.#sets].flatMap(([name, at]) => name === "deviation" ? [] : [at]);
  }

  /** A launch that writes the set at `target`, and what brings its ghosts up to date. */
  #into(target: number, kernel?: string, args?: Readonly<Record<string, number>>): Work[] {
    const { halo, lattice } = this;
    const over = (planes: Span): Launch[] => [
      ...kernel ? [this.#over(planes, kernel, args)] : [],
      ...[...this.#tables.keys()].filter((axis) => !this.#isExchanged(axis))
        .map((axis) => this.#ghosts(axis, target + lattice.offsetOfPlane(planes.first), planes)),
    ];
    if (!halo) return over(lattice.slab);
    const { edges, interior } = lattice.divide(halo.depth);
    return [
      ...edges.flatMap(over),
      () => halo.start(target),
      ...interior.flatMap(over),
      () => halo.finish(),
      ...lattice.axes[lattice.last].side === "reflecting" ? [this.#ghosts(lattice.last, target, lattice.slab)] : [],
    ];
  }

  #over(planes: Span, kernel: string, args?: Readonly<Record<string, number>>): Launch {
    const { formulas } = this.#machine;
    formulas.set(VACUUM_VARIABLES.plane, planes.first);
    const launch = this.#machine.prepare(kernel, this.lattice.extentOf(planes), args);
    formulas.set(VACUUM_VARIABLES.plane, 0);
    return launch;
  }

  #ghosts(axis: number, at: number, planes: Span): Launch {
    const extent = this.lattice.ghostExtent(axis, planes);
    return this.#machine.prepare(`ghosts${axis}`, extent, { at, table: this.#tables.get(axis)! });
  }

  #isExchanged(axis: number): boolean {
    return this.halo !== undefined && axis === this.lattice.last;
  }

  #task(works: readonly Work[]): Task {
    return () => {
      // The ghosts beyond absorbing layers must be 0 again.
      if (this.#isLent) this.#machine.clear(this.#spare[1] - this.lattice.origin, this.#loanWords);
      this.#isLent = false;
      for (const work of works) typeof work === "function" ? work() : this.#machine.enqueue(work);
    };
  }
}
