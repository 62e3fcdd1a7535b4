// Fourier transforms of complex arrays on a grid of any size, for the array machine. The host's side is
// runtime/arrays/fourier.ts. An item takes one line into its own words and transforms it there, so an axis costs one
// trip through memory. Lanes take neighbouring lines.
import { LANE_MULTIPLE } from "../../runtime/program/array_abi.ts";
import {
  type FourierPlan,
  fourierVariable,
  kindName,
  LinePlan,
  linesOf,
  routesOf,
} from "../../runtime/program/fourier_plan.ts";
import { argument, type ArrayKernels, intArgument, LANE, ROW } from "../arrays/kernels.ts";
import { host, type Int, int, type Mask, type Real } from "../ir/expr.ts";
import { timesHoisted } from "../ir/hoisting.ts";
import { Builder, type Procedure, type Routine } from "../ir/routine.ts";
import { Complex } from "./complex.ts";
import { loadComplex, routeRunner, saveComplex } from "./fourier_passes.ts";

/** One element of an array. It stands for a node before the transform, and for a wave after it. */
export interface Element {
  /** From the start of the launch's first array. */
  readonly offset: Int;
  /** Which array of the launch. */
  readonly array: Int;
  readonly isPadding: Mask;
  readonly node: readonly Int[];
  /** Periods in the grid along each axis, from −floor(n/2) up: the wave is e^{2πi mode node/n}. */
  readonly mode: readonly Int[];
}

/** An element as a filter meets it. Only its `node` or only its `mode` holds, by the filter's domain. */
export interface Filtered extends Pick<Element, "node" | "mode"> {
  /** The address of word `k` of this element, in a table that has `words` for each. */
  entry(table: Int, words: number, k: number): Int;
}

export type Domain = "nodes" | "modes";

/** Lines of up to this length between them take every kind of pass that any longer one does. */
const SAMPLE_LENGTHS = 300;

export class Fourier {
  /** For the program. */
  readonly plan: FourierPlan;
  /** Of the array as it is stored: a 1D grid is folded into two. */
  readonly #axes: readonly number[];
  readonly #runners = new Map<string, Procedure>();

  /**
   * @param name Letters that tell it from the module's other transforms.
   * @param cells Along each axis. Where all are constants, only the passes that they need are written.
   * @param parts Complex numbers at each node, which are transformed alike.
   * @param filters Whether `filter` will be used.
   */
  constructor(readonly name: string, readonly cells: readonly Real[], readonly parts = 1, filters = false) {
    const isTailored = cells.every(({ value }) => value !== undefined && value < 2 ** 31);
    const routes = routesOf(cells.length, filters);
    const lines = isTailored ? linesOf(cells.map(({ value }) => value!), true) : undefined;
    const samples = Array.from({ length: lines ? 0 : SAMPLE_LENGTHS }, (_, k) => new LinePlan(k + 1, false));
    const kinds: Record<string, string[]> = {};
    for (const { name: route, axis, way, side } of routes) {
      const passes = (lines ? [lines[axis]] : samples).flatMap((line) => line.passes(way, side));
      const own = new Map(passes.map((pass) => [kindName(pass), pass]));
      kinds[route] = [...own.keys()];
      this.#runners.set(route, routeRunner(`${name}_${route}`, [...own.values()]));
    }
    this.plan = { name, parts, isTailored, filters, kinds };
    this.#axes = cells.length === 3 ? [0, 1, 2] : [0, 1];
  }

  /** To be emitted beside the core's own. */
  kernels(): ArrayKernels {
    const entries = this.#axes.map((axis) => [`${this.name}_axis${axis}`, this.#transform(axis)]);
    if (this.cells.length === 1) entries.push([`${this.name}_twist`, this.#twist()]);
    for (const route of this.cells.length === 3 && this.plan.filters ? ["forth1", "back1"] : []) {
      entries.push([
        `${this.name}_${route}`,
        Builder.build((builder) => this.#follow(builder, route, this.#line(1), "at")),
      ]);
    }
    return Object.fromEntries(entries);
  }

  /** The words of one array. */
  get words(): Int {
    return this.#size("words");
  }

  /** Where a node lies in an array. */
  offsetOfNode(node: readonly Int[]): Int {
    const n = this.#size("length0");
    return this.#offset(node.length === 1 ? [node[0].mod(n), node[0].div(n)] : node);
  }

  /** Where a wave lies in a transformed array. */
  offsetOfMode(mode: readonly Int[]): Int {
    const index = mode.map((m, k) => m.lt(0).selectInt(m.add(this.cells[k].toInt()), m));
    const n = this.#size("length1");
    return this.#offset(mode.length === 1 ? [index[0].div(n), index[0].mod(n)] : index);
  }

  /** The parts at an address: that of an array plus an offset. */
  load(builder: Builder, address: Int): Complex[] {
    const apart = this.#size("apart");
    return Array.from({ length: this.parts }, (_, k) => loadComplex(builder, address.add(apart.mul(2 * k)), apart));
  }

  save(builder: Builder, address: Int, values: readonly Complex[]): void {
    const apart = this.#size("apart");
    values.forEach((value, k) => saveComplex(builder, address.add(apart.mul(2 * k)), apart, value));
  }

  /** The item's element, in a launch over the host's `elements`. Lanes in the padding repeat a node, at their own offset. */
  element(row: Int = ROW): Element {
    const [last, n1, n2] = [this.#size("length0").sub(1), this.#size("length1"), this.#size("length2")];
    const tiles = this.cells.length === 1 ? int(1) : this.#size("tiles");
    const tile = this.cells.length === 1 ? int(0) : row.div(n1).mod(tiles);
    const plane = row.div(n1).div(tiles);
    const rest = [row.mod(n1), plane.mod(n2)].slice(0, this.#axes.length - 1);
    const array = plane.div(n2);
    const x = tile.mul(this.#size("apart")).add(LANE);
    const offset = this.#offset([int(0), ...rest]).add(tile.mul(this.#size("tile"))).add(array.mul(this.words)).add(
      LANE,
    );
    return { offset, array, isPadding: last.lt(x), ...this.#meaning([x.min(last), ...rest]) };
  }

  /**
   * A kernel that takes arrays at rest to `domain`, changes each element, and takes them back, in one trip. An array is
   * at rest when only its last axis is transformed. `change` must divide by the argument `gain`.
   */
  filter(domain: Domain, change: (builder: Builder, values: Complex[], element: Filtered) => Complex[]): Routine {
    return Builder.build((builder) => {
      const line = this.#line(this.#axisOf(domain));
      this.#follow(builder, `down${line.axis}`, line, "at");
      this.#visit(builder, domain, line, (builder, element, place) => {
        const addresses = this.#ownAddresses(line.axis, place);
        const values = change(builder, addresses.map((own) => loadComplex(builder, own, 1, "own")), element);
        values.forEach((value, k) => saveComplex(builder, addresses[k], 1, value, "own"));
      });
      this.#follow(builder, `up${line.axis}`, line, "at");
    });
  }

  /** A kernel that visits the elements as a `filter` does, to fill its table. */
  tabulate(domain: Domain, fill: (builder: Builder, element: Filtered) => void): Routine {
    return Builder.build((builder) => this.#visit(builder, domain, this.#line(this.#axisOf(domain)), fill));
  }

  #axisOf(domain: Domain): number {
    return domain === "modes" ? 0 : this.#axes.length - 1;
  }

  #size(name: string): Int {
    return host(fourierVariable(this.name, name)).toInt();
  }

  #stride(axis: number): Int {
    return axis === 0 ? int(1) : this.#size(`stride${axis}`);
  }

  #offset(index: readonly Int[]): Int {
    const [x] = index;
    const apart = this.#size("apart");
    const skipped = this.cells.length === 1 ? int(0) : x.div(apart).mul(this.#size("tile").sub(apart));
    return index.reduce((sum, at, axis) => sum.add(at.mul(this.#stride(axis))), skipped);
  }

  #meaning(index: readonly Int[]): Pick<Element, "node" | "mode"> {
    const isFolded = this.cells.length === 1;
    const waves = isFolded ? [index[1].add(index[0].mul(this.#size("length1")))] : index;
    return {
      node: isFolded ? [index[0].add(index[1].mul(this.#size("length0")))] : index,
      mode: waves.map((k, axis) => {
        const n = this.cells[axis];
        return k.lt(n.add(1).div(2).floor().toInt()).selectInt(k, k.sub(n.toInt()));
      }),
    };
  }

  /** The item's line along `axis`. A row of the launch is one group of lanes. */
  #line(axis: number): Line {
    const [beside, other] = [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
    const [groups, others] = [this.#size(`groups${beside}`), this.#size(`length${other}`)];
    const start = [int(0), int(0), int(0)];
    start[beside] = ROW.mod(groups).mul(LANE_MULTIPLE);
    start[other] = ROW.div(groups).mod(others);
    const index = start.with(beside, start[beside].add(LANE).min(this.#size(`length${beside}`).sub(1)));
    return {
      axis,
      index: index.slice(0, this.#axes.length),
      first: start[beside],
      group: ROW.mod(groups.mul(others)),
      offset: this.#offset(start.slice(0, this.#axes.length)).add(ROW.div(groups).div(others).mul(this.words)),
    };
  }

  #follow(builder: Builder, route: string, { offset, first }: Line, array: string): void {
    const [across, apart, twist] = [this.#stride(1), this.#size("apart"), this.#size("twist").add(first)];
    builder.call(this.#runners.get(route)!, {
      route: this.#size(route),
      at: intArgument(array).add(offset),
      across,
      apart,
      twist,
    });
  }

  #ownAddresses(axis: number, place: Int): Int[] {
    return Array.from({ length: this.parts }, (_, k) => place.mul(2).add(this.#size(`capacity${axis}`).mul(2 * k)));
  }

  /** A forward transform of waves gives the nodes backwards, so both domains take the same passes. */
  #visit(
    builder: Builder,
    domain: Domain,
    line: Line,
    visit: (builder: Builder, element: Filtered, place: Int) => void,
  ): void {
    const { axis, group } = line;
    const length = this.#size(`length${axis}`);
    const isScrambled = domain === "modes" && this.#axes.length === 3;
    const index = isScrambled
      ? line.index.with(1, builder.loadInt(this.#size("order1").add(line.index[1])))
      : line.index;
    const order = this.#size(`${domain === "modes" ? "order" : "backwards"}${axis}`);
    timesHoisted(builder, length, (builder, place) => {
      const entry = (table: Int, words: number, k: number): Int =>
        table.add(group.mul(length).mul(words * LANE_MULTIPLE)).add(LANE).add(place.mul(words * LANE_MULTIPLE)).add(
          k * LANE_MULTIPLE,
        );
      visit(builder, { ...this.#meaning(index.with(axis, builder.loadInt(order.add(place)))), entry }, place);
    });
  }

  /** Transforms one axis, and puts the elements of each line at the `offsets` of a table. */
  #transform(axis: number): Routine {
    return Builder.build((builder) => {
      const line = this.#line(axis);
      this.#follow(builder, `plain${axis}`, line, "from");
      const start = intArgument("to").add(line.offset).add(LANE.mul(this.#stride(axis === 0 ? 1 : 0)));
      timesHoisted(builder, this.#size(`length${axis}`), (builder, place) => {
        const address = start.add(builder.loadInt(intArgument("offsets").add(place)));
        const values = this.#ownAddresses(axis, place).map((own) => loadComplex(builder, own, 1, "own"));
        this.save(builder, address, values.map((value) => value.scale(argument("scale"))));
      });
    });
  }

  /** The twiddles between the two axes of a folded line: Bailey, J. Supercomput. 4, 23 (1990). */
  #twist(): Routine {
    return Builder.build((builder) => {
      const { offset } = this.element();
      const apart = this.#size("apart");
      const entry = this.#size("twist").add(ROW.mod(this.#size("length1")).mul(apart).mul(2)).add(LANE);
      const { re, im } = loadComplex(builder, entry, apart);
      const twist = new Complex(re, im.mul(argument("sign")));
      const values = this.load(builder, intArgument("from").add(offset));
      this.save(builder, intArgument("to").add(offset), values.map((value) => value.mul(twist)));
    });
  }
}

interface Line {
  readonly axis: number;
  /** Along the other axes. */
  readonly index: readonly Int[];
  /** Of the group's first line: its index among its neighbours, and where it starts. */
  readonly first: Int;
  readonly offset: Int;
  /** The group's number within its array. */
  readonly group: Int;
}
