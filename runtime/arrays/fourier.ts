// The host's side of kernels/math/fourier.ts: the layout of a grid's complex arrays, and the launches that transform them.
import { refuse } from "../errors.ts";
import type { Formulas } from "../formulas.ts";
import { LANE_MULTIPLE } from "../program/array_abi.ts";
import { type FourierPlan, fourierVariable, type LinePlan, linesOf, routesOf } from "../program/fourier_plan.ts";
import { FourierTables } from "./fourier_tables.ts";
import { type Arena, type Extent, type Launch, type Machine, wholeLanes } from "./machine.ts";

/** Words in a cache line of f64. Strides that are odd multiples of it spread a column over all sets of the cache. */
const LINE = 8;
/** Words in a page of f64. */
const PAGE = 512;

/** A software GPU ends an item after 65,535 turns of its loops. Some go to choosing passes. */
const SOFTWARE_TURNS = 64000;

function padded(words: number): number {
  return LINE * (2 * Math.floor(Math.ceil(words / LINE) / 2) + 1);
}

/**
 * Long rows are cut into tiles, or a column would touch more pages of memory than a processor keeps track of. Each leg of a
 * row's first butterflies then has a tile of its own.
 */
function tileWidth(line: LinePlan, parts: number): number {
  const [{ span }] = line.passes("down", "across");
  const isWorthIt = 2 * parts * line.length > PAGE && span >= 2 * LINE && span % LANE_MULTIPLE === 0;
  return isWorthIt ? span : wholeLanes(line.length);
}

export class FourierGrid {
  /** Of one array. Arrays that are launched together lie this far apart. */
  readonly words: number;
  /** What the machine must give each item. */
  readonly ownWords: number;
  readonly nodes: number;
  /** Along the axes of the array as it is stored: a 1D grid is folded into two. */
  readonly lines: readonly LinePlan[];
  /** Between an element's words (which is the width of a tile), between tiles, and between elements along each axis. */
  readonly #apart: number;
  readonly #tile: number;
  readonly #strides: readonly number[];
  readonly #tables: FourierTables;
  readonly #sizes: Record<string, number>;

  /** Takes the words of its tables from `arena`, and allocates nothing. */
  constructor(readonly plan: FourierPlan, readonly cells: readonly number[], arena: Arena) {
    const lines = this.lines = linesOf(cells, plan.isTailored);
    const apart = this.#apart = cells.length > 1 ? tileWidth(lines[0], plan.parts) : wholeLanes(lines[0].length);
    const tiles = Math.ceil(lines[0].length / apart);
    const row = padded(2 * plan.parts * apart);
    const tile = this.#tile = padded(row * wholeLanes(lines[1].length));
    const strides = this.#strides = [1, row, padded(tiles * tile)];
    this.words = strides[2] * (lines[2]?.length ?? 1);
    this.ownWords = 2 * plan.parts * Math.max(...lines.map(({ capacity }) => capacity));
    this.nodes = cells.reduce((product, count) => product * count);

    const tables = this.#tables = new FourierTables(plan, arena, apart);
    const twist = cells.length === 1 ? tables.twist(lines[0].length, lines[1].length) : 0;
    const sizes: Record<string, number> = this.#sizes = { words: this.words, apart, tiles, tile, twist, length2: 1 };
    lines.forEach((line, axis) => {
      sizes[`length${axis}`] = line.length;
      sizes[`capacity${axis}`] = line.capacity;
      sizes[`stride${axis}`] = strides[axis];
      sizes[`groups${axis}`] = wholeLanes(line.length) / LANE_MULTIPLE;
      sizes[`order${axis}`] = tables.order(line, 1);
      sizes[`backwards${axis}`] = tables.order(line, -1);
      for (const sign of [1, -1]) {
        sizes[`offsets${axis} ${sign}`] = tables.order(line, sign, [axis, (index) => this.#along(axis, index)]);
      }
    });
    for (const { name, axis, way, side } of routesOf(cells.length, plan.filters)) {
      sizes[name] = tables.route(name, lines[axis], lines[axis].passes(way, side), (index) => this.#along(axis, index));
    }
  }

  /**
   * Call this before any launch.
   *
   * @throws {SetupError} If a software GPU would cut a transform short.
   */
  install(machine: Machine): void {
    const longest = Math.max(...this.lines.map(({ length }) => length));
    const turns = (this.plan.filters ? 2 : 1) * this.#tables.mostTurns + longest;
    if (machine.backend.name === "webgpu" && machine.backend.software && turns > SOFTWARE_TURNS) {
      const help = "Use cell counts whose prime factors are 2, 3, 5 and 7, or the backend `wasm`";
      throw refuse("too-large", `A software GPU cannot transform lines of ${longest} cells`, help);
    }
    this.bind(machine.formulas);
    this.#tables.write(machine);
  }

  bind(formulas: Formulas): void {
    for (const [name, value] of Object.entries(this.#sizes)) formulas.set(fourierVariable(this.plan.name, name), value);
  }

  /** Where word `word` of a node lies in an array: a part's real word, then its imaginary one. */
  offsetOfNode(node: readonly number[], word = 0): number {
    const n = this.lines[0].length;
    const index = node.length === 1 ? [node[0] % n, Math.floor(node[0] / n)] : node;
    return index.reduce((sum, at, axis) => sum + this.#along(axis, at), word * this.#apart);
  }

  /** Of a launch in which each item has one `element` of `count` arrays. */
  elements(count = 1): Required<Extent> {
    return { lanes: this.#apart, rows: count * this.#sizes.tiles * this.nodes / this.lines[0].length };
  }

  /** Of a launch of a `filter`, or of the kernel that fills its table. */
  filtered(domain: "nodes" | "modes", count = 1): Extent {
    return this.#linesAlong(domain === "modes" ? 0 : this.lines.length - 1, count);
  }

  /** Elements in the table of a `filter`. */
  tableEntries(domain: "nodes" | "modes"): number {
    const { lanes, rows } = this.filtered(domain);
    return lanes * rows! * this.lines.at(domain === "modes" ? 0 : -1)!.length;
  }

  /** The launches of the `filter` called `kernel`, on `count` arrays at rest. */
  filter(
    machine: Machine,
    [kernel, domain]: readonly [string, "nodes" | "modes"],
    { at, count }: { at: number; count: number },
    args: Readonly<Record<string, number>>,
  ): Launch[] {
    const own = machine.prepare(kernel, this.filtered(domain, count), { ...args, at, gain: this.gain(domain) });
    if (domain === "nodes" || this.lines.length < 3) return [own];
    const middle = (route: string): Launch =>
      machine.prepare(`${this.plan.name}_${route}`, this.#linesAlong(1, count), { at });
    return [middle("forth1"), own, middle("back1")];
  }

  /** What a `filter` that changes nothing multiplies by. */
  gain(domain: "nodes" | "modes"): number {
    const last = this.lines.at(-1)!.length;
    return domain === "nodes" ? last : this.nodes / last;
  }

  /** X(mode) = Σ x(node) e^{−2πi mode node/n}, for `count` arrays. It works in place if `to` is `from`. */
  forward(machine: Machine, from: number, to = from, count = 1): void {
    this.toRest(machine, from, to, count);
    this.restToModes(machine, to, to, count);
  }

  /** Undoes `forward`, its factor of n included. */
  inverse(machine: Machine, from: number, to = from, count = 1): void {
    this.modesToRest(machine, from, to, count);
    this.restToNodes(machine, to, to, count);
  }

  /** The first half of `forward`: only the last axis. */
  toRest(machine: Machine, from: number, to = from, count = 1): void {
    this.#transform(machine, this.lines.length - 1, 1, [from, to, count]);
    this.#twist(machine, 1, [to, to, count]);
  }

  restToModes(machine: Machine, from: number, to = from, count = 1): void {
    for (let axis = 0; axis < this.lines.length - 1; axis++) {
      this.#transform(machine, axis, 1, [axis === 0 ? from : to, to, count]);
    }
  }

  modesToRest(machine: Machine, from: number, to = from, count = 1): void {
    for (let axis = 0; axis < this.lines.length - 1; axis++) {
      this.#transform(machine, axis, -1, [axis === 0 ? from : to, to, count]);
    }
  }

  restToNodes(machine: Machine, from: number, to = from, count = 1): void {
    this.#twist(machine, -1, [from, to, count]);
    this.#transform(machine, this.lines.length - 1, -1, [this.cells.length === 1 ? to : from, to, count]);
  }

  #along(axis: number, index: number): number {
    return axis > 0 ? index * this.#strides[axis] : index % this.#apart + Math.floor(index / this.#apart) * this.#tile;
  }

  #linesAlong(axis: number, count: number): Extent {
    const groups = this.#sizes[`groups${axis === 0 ? 1 : 0}`];
    return { lanes: LANE_MULTIPLE, rows: groups * this.#sizes[`length${axis === 2 ? 1 : 2}`] * count };
  }

  #transform(machine: Machine, axis: number, sign: number, [from, to, count]: readonly number[]): void {
    const offsets = this.#sizes[`offsets${axis} ${sign}`];
    const scale = sign > 0 ? 1 : 1 / this.lines[axis].length;
    machine.launch(`${this.plan.name}_axis${axis}`, this.#linesAlong(axis, count), { from, to, offsets, scale });
  }

  #twist(machine: Machine, sign: number, [from, to, count]: readonly number[]): void {
    if (this.cells.length === 1) machine.launch(`${this.plan.name}_twist`, this.elements(count), { from, to, sign });
  }
}
