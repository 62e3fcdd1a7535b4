// Where a run keeps its arrays. It allocates nothing, so a plan can ask it for the size.
import { FourierGrid } from "../arrays/fourier.ts";
import { Arena } from "../arrays/machine.ts";
import { outputWords } from "../arrays/node_engine.ts";
import type { Formulas } from "../formulas.ts";
import { cellsWithLayers, type DiracProgram, type Fleet, SUMS, VARIABLES } from "../program/dirac_plan.ts";
import type { Seat } from "../ranks/share.ts";
import { type Deal, dealOf, heldBy } from "./deal.ts";
import { distinctFactors, weightsOf } from "./schemes.ts";

/** Items that share a sum, unless one row has more. */
export const SUM_ITEMS = 4096;
/** Lanczos steps between two visits of the host. */
export const LANCZOS_BATCH = 256;

/** Of its state, that a run may fill in all. However small the state is, tables get `SMALL_WORDS` of their own. */
const MOST_COPIES = 3;
const SMALL_WORDS = 2 ** 17;
/** A batch of the sea's states should stay in a processor's cache, or fill a GPU. */
const BATCH_WORDS = { wasm: 2 ** 17, webgpu: 2 ** 23 };
const LEAST_BATCH = 8;
/** A larger sea is streamed. */
const RESIDENT_BYTES = 2 ** 29;
/** Times whose sums a streamed sea gathers in one sweep. */
const STREAMED_STOPS = 256;

export interface SeaLayout {
  /** Arrays in all, and in one batch. */
  readonly count: number;
  readonly batch: number;
  /** Those that this rank evolves. */
  readonly deal: Deal;
  /** If not, `states` holds one batch, which is evolved from t = 0 whenever it is needed. */
  readonly isResident: boolean;
  readonly states: number;
  /** One array for each of `stops` times. */
  readonly sums: number;
  readonly stops: number;
}

/** The addresses of a fleet's tables. With fewer than its scheme has factors, the last one is shared. */
export interface TableAddresses {
  readonly kicks: readonly number[];
  readonly drifts: readonly number[];
}

export class Layout {
  readonly grid: FourierGrid;
  /** Along each axis, in ħ/(m c). */
  readonly spacings: readonly number[];
  readonly outputs: number;
  readonly sums: number;
  readonly state: number;
  /** Of a bound state: the one that was found, and the coefficients of the search. */
  readonly found: number;
  readonly coefficients: number;
  readonly sea?: SeaLayout;
  /** Where states are copied to be looked at. In a large run it overlaps the tables, which must then be filled again. */
  readonly view: number;
  readonly viewEnd: number;
  readonly tables: Partial<Record<Fleet["name"], TableAddresses>> = {};
  readonly words: number;
  readonly bytes: number;

  /** Sets the variables that follow from it. */
  constructor(readonly program: DiracProgram, formulas: Formulas, maxMemory = Infinity, seat?: Seat) {
    const { fourier, absorbing, particle, sea, comptonLength } = program.dirac;
    this.spacings = program.axes.map(({ spacing }) => formulas.get(spacing) / comptonLength);
    const cells = program.axes.map(({ cells }, k) =>
      absorbing[k] ? cellsWithLayers(formulas.get(cells), this.spacings[k], absorbing.length) : formulas.get(cells)
    );
    cells.forEach((count, k) => formulas.set(VARIABLES.cells(k), count));
    const arena = new Arena();
    const { words } = this.grid = new FourierGrid(fourier, cells, arena);
    const wordBytes = program.precision === "f32" ? 4 : 8;
    const widest = Math.max(...Object.values(SUMS).map(([sums, maxima]) => sums + maxima));
    this.sums = arena.take(widest * Math.max(SUM_ITEMS, this.grid.elements().lanes));
    this.outputs = arena.take(outputWords(program, formulas));
    this.coefficients = arena.take(2 * LANCZOS_BATCH + 1);

    this.state = arena.take(particle ? words : 0);
    this.found = arena.take(particle?.level ? words : 0);
    this.sea = sea && this.#placeSea(arena, [RESIDENT_BYTES, maxMemory / 2].map((bytes) => bytes / wordBytes), seat);
    this.view = arena.words;
    this.viewEnd = this.view + words * Math.max(this.sea?.batch ?? 1, particle?.level ? 2 : 1);
    formulas.set(VARIABLES.view, this.view);
    const ownBytes = 16 * this.grid.ownWords;
    const most = sea ? Infinity : MOST_COPIES * 2 * fourier.parts * this.grid.nodes - ownBytes / wordBytes;
    this.words = this.#placeTables(Math.max(this.viewEnd + SMALL_WORDS, most) - this.view);
    this.bytes = this.words * wordBytes + ownBytes;
  }

  /** The highest energy of a free wave on the grid, in m c². */
  highestEnergy(crossMomentum: number): number {
    const squares = this.spacings.map((spacing, k) => this.grid.cells[k] > 1 ? (Math.PI / spacing) ** 2 : 0);
    return Math.sqrt(squares.reduce((sum, square) => sum + square, 1 + crossMomentum ** 2));
  }

  /** The lengths of the box with its layers, in ħ/(m c). */
  get lengths(): number[] {
    return this.spacings.map((spacing, k) => spacing * this.grid.cells[k]);
  }

  /** @param limits In words: for one rank, and for all. */
  #placeSea(arena: Arena, limits: readonly number[], seat?: Seat): SeaLayout {
    const { dirac, wasm } = this.program;
    const { words, nodes } = this.grid;
    const count = dirac.fourier.parts / 2 * (weightsOf(dirac.scheme) ? nodes : 1);
    const wanted = Math.max(LEAST_BATCH, Math.floor(BATCH_WORDS[wasm ? "wasm" : "webgpu"] / words));
    const fitting = Math.max(1, Math.floor(Math.min(...limits) / words / 4));
    const batch = Math.min(count, wanted, fitting);
    const deal = dealOf(count, batch, seat);
    const most = Math.max(batch, heldBy({ ...deal, rank: 0 }));
    const isResident = count === batch || (most * words <= limits[0] && count * words <= limits[1]);
    const stops = isResident ? 1 : Math.min(STREAMED_STOPS, fitting);
    const states = arena.take((isResident ? most : batch) * words);
    return { count, batch, deal, isResident, states, stops, sums: arena.take(stops * words) };
  }

  /** Gives tables the end of an area of `room` words at most that starts with the view. Returns that end. */
  #placeTables(room: number): number {
    const { scheme, particle, sea } = this.program.dirac;
    const weights = weightsOf(scheme);
    if (weights === undefined) return this.viewEnd;
    const wanted = distinctFactors(weights);
    const families = [particle, sea].flatMap((fleet) =>
      fleet
        ? [
          { fleet, kind: "drifts" as const, words: 2 * this.grid.tableEntries("modes"), count: wanted.drifts },
          {
            fleet,
            kind: "kicks" as const,
            words: fleet.kickWords * this.grid.tableEntries("nodes"),
            count: wanted.kicks,
          },
        ]
        : []
    );
    const size = (): number => families.reduce((sum, { words, count }) => sum + words * count, 0);
    for (const family of families.toReversed()) while (size() > room && family.count > 1) family.count--;
    const viewWords = this.viewEnd - this.view;
    const end = this.view + Math.max(size(), viewWords, Math.min(room, viewWords + size()));
    let next = end;
    for (const { fleet, kind, words, count } of families) {
      const addresses = Array.from({ length: count }, () => next -= words);
      this.tables[fleet.name] = { kicks: [], drifts: [], ...this.tables[fleet.name], [kind]: addresses };
    }
    return end;
  }
}
