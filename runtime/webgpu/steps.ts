// Queues the dispatches of a step, and of the parts of one. Nothing here waits for the device.
import type { Formulas } from "../formulas.ts";
import type { PicProgram } from "../program/program.ts";
import type { Part } from "../program/webgpu_abi.ts";
import type { Bound, Queue } from "./queue.ts";
import type { Segment, Segments } from "./segments.ts";
import type { Slabs } from "./slabs.ts";

/** Steps between sorts. */
const SORT_INTERVAL = 16;

export class Steps {
  /** @param heaviest Each species' largest weight so far. */
  constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly queue: Queue,
    readonly slabs: Slabs,
    readonly segments: Segments,
    readonly heaviest: () => Float32Array,
  ) {}

  step(block: number, step: number, targets: ReadonlyMap<number, readonly Segment[]>, scale: number): void {
    const { slabs, segments } = this;
    this.queue.block = block;
    this.program.pic.moments.forEach(({ isTarget }, moment) => isTarget && this.spread(moment));
    this.segments.kernels.species.forEach(({ isStepped, touchesGrid, products }, species) => {
      if (!isStepped) return;
      const ways = products.length > 0 ? targets.get(products[0])!.length : 1;
      // Two products are bound in each round, and round 0 comes last.
      for (let turn = Math.max(1, Math.ceil(products.length / 2)) * ways - 1; turn >= 0; turn--) {
        const [round, way] = [Math.floor(turn / ways), turn % ways];
        const [a, b] = products.slice(2 * round).map((product): Segment | undefined => targets.get(product)![way]);
        const part = {
          subject: round,
          way,
          ways,
          scale,
          segment_a: a?.record,
          capacity_a: a?.capacity,
          segment_b: b?.record,
          capacity_b: b?.capacity,
        };
        this.overParticles(`step_${species}`, species, touchesGrid, part, {
          products_a: a?.buffer,
          products_b: b?.buffer,
        });
      }
    });
    this.segments.kernels.species.forEach(({ freshWeight }, species) => {
      if (freshWeight !== undefined) this.#refill(species, targets.get(species)!);
    });
    segments.publish(1);
    for (const segment of step % SORT_INTERVAL === 0 ? segments.all : []) {
      const { touchesGrid, canDie } = this.segments.kernels.species[segment.species];
      if (touchesGrid || canDie) segments.sort(segment, slabs.whole);
    }
    slabs.fold();
    this.passes(this.program.pic.grid?.passes.step ?? [], { scale });
  }

  spread(moment: number): void {
    const { species } = this.program.pic.moments[moment];
    const part = { subject: moment, scale: this.#scaleFor(species, 1) };
    for (const index of species) this.overParticles(`spread_${index}`, index, true, part);
    this.slabs.fold();
    this.slabs.dispatch("keep_moment", part);
    this.slabs.mirror();
    this.passes(this.program.pic.grid!.passes.moments[moment]);
  }

  passes(passes: readonly number[], part: Part = {}): void {
    for (const pass of passes) {
      this.slabs.dispatch(`pass_${pass}`, part);
      this.slabs.mirror();
    }
  }

  /** Runs a kernel on each segment of a species and, if it touches the grid, with each slab. */
  overParticles(kernel: string, species: number, touchesGrid: boolean, part: Part, bound: Bound = {}): void {
    const slabs = touchesGrid ? this.slabs.orWhole : [{ part: this.slabs.whole, bound: {} }];
    for (const segment of this.segments.of(species)) {
      for (const slab of slabs) {
        this.segments.dispatch(kernel, segment, { ...slab.part, ...part }, { ...slab.bound, ...bound });
      }
    }
  }

  get currentScale(): number {
    return this.#scaleFor(
      this.segments.kernels.species.flatMap(({ deposits }, species) => deposits ? [species] : []),
      0,
    );
  }

  /** Loads the column that a window takes in, if it moves in this step, and shares it among `targets`. */
  #refill(species: number, targets: readonly Segment[]): void {
    const { source } = this.program.pic.species[species];
    const perCell = source?.kind === "plasma" ? this.formulas.get(source.perCell) : 1;
    const candidates = this.segments.cells.slice(1).reduce((a, b) => a * b, perCell);
    targets.forEach(({ record, capacity, buffer }, way) => {
      const [first, end] = [way, way + 1].map((edge) => Math.floor(edge * candidates / targets.length));
      const range = { items: end - first, first_rank: first, per_cell: perCell };
      const part = { ...this.slabs.whole, ...range, segment_a: record, capacity_a: capacity };
      this.queue.dispatch({ kernel: `refill_${species}`, part, bound: { products_a: buffer }, items: range.items });
    });
  }

  /**
   * The fixed-point scale at which no particle of these species adds more than 2^30 to a point. Sums have 64 bits, so
   * they cannot overflow.
   *
   * @param leastCharge 1 where particles are counted as well as their charge.
   */
  #scaleFor(members: readonly number[], leastCharge: number): number {
    const { species } = this.segments.kernels;
    const weights = species.map(({ freshWeight }, k) =>
      Math.max(this.heaviest()[k], freshWeight === undefined ? 0 : this.formulas.get(freshWeight))
    );
    const largest = members.map((member) => {
      // A newborn has its parent's weight at most.
      const ancestors = new Set([member]);
      for (const child of ancestors) {
        species.forEach(({ products }, parent) => products.includes(child) && ancestors.add(parent));
      }
      const { charge, densityPerWeight } = species[member];
      const perWeight = Math.max(leastCharge, Math.abs(this.formulas.get(charge))) *
        this.formulas.get(densityPerWeight);
      return perWeight * Math.max(...[...ancestors].map((index) => weights[index]));
    });
    return 2 ** Math.min(120, Math.floor(30 - Math.log2(Math.max(0, ...largest))));
  }
}
