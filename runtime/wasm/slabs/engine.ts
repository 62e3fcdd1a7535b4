// The PIC core on one of several ranks. It holds a slab: some layers of tiles, or without a grid some shares of particles.
import { requireCover, requireShape, requireSound } from "../../checkpoint/shapes.ts";
import type { Communicator } from "../../communicator.ts";
import type { EngineState, Tallies } from "../../engine.ts";
import { joinPieces } from "../../pic/joining.ts";
import type { Piece, Share, Span } from "../../ranks/share.ts";
import { fromAll, toEach } from "../../ranks/values.ts";
import type { Layout } from "../layout.ts";
import { isCount } from "../../stored/shape.ts";
import { WasmPicEngine } from "../pic_engine.ts";
import { PicMachine } from "../pic_machine.ts";
import { type Cuts, evenCuts, Loads, type Population } from "./cuts.ts";
import { Neighbours } from "./neighbours.ts";
import { overlap, partOf } from "./parts.ts";
import { relay } from "./relay.ts";
import { SlabSteps } from "./steps.ts";

/** The fewest steps between two looks at the balance. */
const BALANCING_STEPS = 32;
/** The particles of a bunch that show where it lies. */
const BUNCH_SAMPLE = 2 ** 14;

/** What a piece of a checkpoint holds. */
interface Extent {
  readonly layout: string;
  readonly layers: Span;
  readonly population: Population;
}

export class SlabEngine extends WasmPicEngine {
  readonly share: Share = {
    nodes: () => [{ first: this.layout.low, counts: this.layout.widths }],
    extent: (): Extent => {
      const { tiling, layers } = this.layout;
      return { layout: tiling.signature, layers, population: this.#ownPopulation() };
    },
  };
  memorySpread = 1;
  #cuts!: Cuts;
  /** Absent without a grid, and on a rank with all of it or none. */
  #steps?: SlabSteps;
  #balancingDue = 0;

  /** @param whole The layout of one process. */
  static async open(whole: Layout, communicator: Communicator): Promise<SlabEngine> {
    const cuts = evenCuts(whole.tiling, communicator.size);
    return new SlabEngine(await PicMachine.create(whole.of(cuts[communicator.rank])), communicator, cuts);
  }

  private constructor(machine: PicMachine, readonly communicator: Communicator, cuts: Cuts) {
    super(machine);
    this.#connect(cuts);
  }

  get slab(): Span {
    return this.layout.tiling.cellsOf(this.layout.layers);
  }

  override initialize(): Promise<void> {
    if (this.program.pic.grid) this.#startAfresh(this.#survey());
    return super.initialize();
  }

  override advance(firstStep: number, count: number): Promise<void> {
    if (firstStep >= this.#balancingDue) {
      this.#balance();
      this.#balancingDue = firstStep + BALANCING_STEPS;
    }
    return super.advance(firstStep, count);
  }

  /** It keeps those of the particles that belong here. The arrays are this slab's. */
  override async load(state: EngineState): Promise<void> {
    await super.load(state);
    if (Object.keys(state.arrays).length > 0) this.#fillHalos();
  }

  async loadPieces(pieces: readonly Piece[]): Promise<void> {
    const { tiling } = this.layout;
    const extents = pieces.map(({ extent }) => extent as Extent | undefined);
    if (!extents.every((extent): extent is Extent => extent?.layout === tiling.signature)) {
      const all = { first: 0, end: tiling.layers };
      await this.load(partOf(await joinPieces(pieces), tiling, all, this.layout.layers));
      return this.#balance();
    }
    requireCover(extents.map(({ layers }) => layers), tiling.layers);
    requireShape(
      extents,
      [{ population: [[(count) => isCount(count) && (count as number) < 2 ** 31]] }],
      "the list of its pieces",
    );
    const population = extents.flatMap(({ population }) => population);
    const isCounted = population.every(({ length }) => length === this.program.pic.species.length);
    requireSound(isCounted && population.length === tiling.layers, "its pieces");
    this.#startAfresh(population);
    for (const [k, { layers }] of extents.entries()) {
      if (!overlap(layers, this.layout.layers)) continue;
      const state = await pieces[k].read();
      const points = this.program.pic.grid && tiling.boxOf(layers).widths.reduce((a, b) => a * b);
      requireSound(state.tiles?.layout === tiling.signature && state.arrays["E.x"]?.length === points, "its pieces");
      this.#takeFrom(state, layers);
    }
    this.#fillHalos();
  }

  override population(): number[] {
    return fromAll(this.communicator, super.population()).reduce((a, b) => a.map((count, k) => count + b[k]));
  }

  override tallies(): Promise<Tallies> {
    const sums = new Float64Array(3);
    const named = ([radiated, supplied, particleSteps]: Float64Array): Tallies => ({
      radiated,
      supplied,
      particleSteps,
    });
    relay(this.communicator, [[sums]], 1, () => {
      const { radiated, supplied, particleSteps } = this.talliesAfter(named(sums));
      sums.set([radiated, supplied, particleSteps]);
    });
    return Promise.resolve(named(sums));
  }

  protected override takeSteps(firstStep: number, count: number): void {
    if (!this.#steps) return super.takeSteps(firstStep, count);
    for (let step = firstStep; step < firstStep + count; step++) {
      this.enterStep(step, 0);
      this.#steps.takeStep(step);
    }
  }

  protected override spreadParticles(moment: number): void {
    if (this.#steps) this.#steps.spread(moment);
    else super.spreadParticles(moment);
  }

  protected override runPass(pass: number): void {
    if (this.#steps) this.#steps.runPass(pass);
    else super.runPass(pass);
  }

  protected override measure(sums: readonly (readonly Float64Array[])[]): void {
    relay(this.communicator, sums, this.layout.scratches.length, (slices) => this.measureSlices(slices));
  }

  #connect(cuts: Cuts): void {
    const { machine, communicator, layout: { edges, tiling } } = this;
    this.#cuts = cuts;
    this.#steps = edges.length > 0 ? new SlabSteps(machine, new Neighbours(communicator, tiling, cuts)) : undefined;
  }

  /** Empties the slab, and cuts the layers anew for so many particles. */
  #startAfresh(population: Population): void {
    const loads = new Loads(this.layout, population);
    const cuts = loads.bestCuts(this.communicator.size);
    this.machine.rearrange(this.layout.of(cuts[this.communicator.rank]));
    this.#connect(cuts);
    this.memorySpread = loads.spreadOf(cuts);
  }

  /** Loads a sample of the starting particles to see where they lie, so that no rank is given more than it can hold. */
  #survey(): Population {
    this.machine.writeUniforms();
    const scales = this.program.pic.species.map(({ source }, species) => {
      if (!source) return 0;
      const amount = this.formulas.get(source.kind === "plasma" ? source.perCell : source.particles);
      const sample = Math.min(amount, source.kind === "plasma" ? 1 : BUNCH_SAMPLE);
      this.loadSpecies(species, sample);
      return sample && amount / sample;
    });
    this.machine.forgetNotices();
    return this.#population().map((counts) => counts.map((count, species) => count * scales[species]));
  }

  #balance(): void {
    const { communicator, layout: { tiling, layers: held } } = this;
    const [population, before] = [this.#population(), this.#cuts];
    const loads = new Loads(this.layout, population);
    const cuts = loads.bestCuts(communicator.size);
    this.memorySpread = loads.spreadOf(before);
    if (!loads.isWorthMoving(before, cuts)) return;
    const state = this.machine.transfer.save();
    const leaving = cuts.map((layers, rank) => {
      const shared = rank === communicator.rank ? undefined : overlap(held, layers);
      return shared && partOf(state, tiling, held, shared);
    });
    const arriving = toEach(communicator, leaving);
    this.#startAfresh(population);
    this.#takeFrom(state, held);
    arriving.forEach((part, rank) => part && this.#takeFrom(part, overlap(before[rank], this.layout.layers)!));
    this.#fillHalos();
  }

  /** Loads what belongs here of a state that holds the layers `held`. */
  #takeFrom(state: EngineState, held: Span): void {
    const { machine, layout: { tiling, layers } } = this;
    const shared = overlap(held, layers);
    if (shared) machine.withinMemory(() => machine.transfer.load(partOf(state, tiling, held, shared), shared));
  }

  #fillHalos(): void {
    this.#steps?.fillHalos(this.machine.transfer.arrays().map(([, array]) => array));
  }

  #ownPopulation(): Population {
    const { first, end } = this.layout.layers;
    return Array.from({ length: end - first }, (_, k) => this.populationOf({ first: first + k, end: first + k + 1 }));
  }

  #population(): Population {
    return fromAll(this.communicator, this.#ownPopulation()).flat();
  }
}
