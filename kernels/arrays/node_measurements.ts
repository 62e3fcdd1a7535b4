// The reductions and meshes of a grid of nodes. Each item folds its share of the nodes into bins of its own, and the host
// merges them in order, so that no atomic is needed and no result depends on the number of threads.
import type * as Model from "../../dsl/mod.ts";
import { NODE_KERNELS } from "../../runtime/program/array_abi.ts";
import type { Accumulation } from "../../runtime/program/program.ts";
import type { DumpOutput } from "../../runtime/program/storage.ts";
import { host, type Int, int, type Mask, mask, type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { type Compilation, TIME } from "../script/compilation.ts";
import { componentNames, Measurements, type Outline, sumOutline } from "../script/measurements.ts";
import { type Part, translatePart } from "../script/reduction.ts";
import { Scaled } from "../script/scaled.ts";
import type { Resolver, Translator } from "../script/translate.ts";
import { argument, intArgument, LANE } from "./kernels.ts";
import { indicesOf, type NodeAxis, type NodeGrid, planAxes } from "./node_grid.ts";

/** One node, as a kernel of an output sees it. */
export interface Visit {
  readonly builder: Builder;
  /** Its index along each axis. */
  readonly node: readonly Int[];
  /** Add the number of any array that the engine must `spread` before this kernel runs. */
  readonly moments: Set<number>;
}

/** Folds one node's values into the bin at `address`. See `Accumulation` for the layout. */
function fold(builder: Builder, accumulation: Accumulation, address: Int, values: readonly Real[]): void {
  const before = builder.load(address);
  builder.save(address, before.add(1));
  values.forEach((value, k) => {
    const at = address.add(1 + (accumulation === "spread" ? 2 * k : k));
    const old = builder.load(at);
    if (accumulation === "sum") return builder.save(at, old.add(value));
    // Adding `value - value` keeps a NaN, which `min` and `max` could drop.
    if (accumulation !== "spread") {
      return builder.save(at, before.eq(0).select(value, old[accumulation](value)).add(value.sub(value)));
    }
    // The mean and the sum of squared deviations: Welford, Technometrics 4, 419 (1962).
    const mean = old.add(value.sub(old).div(before.add(1)));
    builder.save(at, mean);
    builder.save(at.add(1), builder.load(at.add(1)).add(value.sub(old).mul(value.sub(mean))));
  });
}

export abstract class NodeMeasurements<Context extends Compilation = Compilation> extends Measurements<Context> {
  /** To be emitted beside the core's own. */
  readonly kernels: Record<string, Routine> = {};
  #dumps = 0;

  constructor(context: Context, readonly grid: NodeGrid) {
    super(context);
  }

  /** The axes along which the core also has values at the grid's far end, which a probe in the last cell needs. */
  protected get farAxes(): number[] {
    return [];
  }

  /** The core's grid values at a node, in SI. A vector's components are named `E.x`.... */
  protected abstract gridValues(visit: Visit): Resolver;

  /** A `mesh` or a `spectrum` of the script's formula. */
  mesh(output: Model.DumpOutput): DumpOutput {
    return this.#record(output, (builder, number, moments) => {
      const translator = this.#translator(this.#visit(builder, number, moments));
      return output.recording.values.map((term) => translator.value(term));
    });
  }

  /**
   * A spectrum that the core works out itself. `valuesAt` gets as its `node` a wave's periods along each axis, from
   * −floor(n/2) up.
   *
   * @param waves Along each axis: how many, and the wave number (`k`) or momentum (`p`) of one period, in SI.
   */
  ownSpectrum(
    output: Model.DumpOutput,
    [symbol, waves]: readonly ["k" | "p", readonly Pick<NodeAxis, "cells" | "spacing">[]],
    valuesAt: (visit: Visit) => Scaled[],
  ): DumpOutput {
    const lowest = waves.map(({ cells }) => cells.div(2).floor());
    const last = waves.reduce((count, { cells }) => count.mul(cells), real(1)).sub(1).toInt();
    const dump = this.#record(output, (builder, number, moments) => {
      const node = indicesOf(waves, number.min(last)).map((index, k) => index.sub(lowest[k].toInt()));
      return valuesAt({ builder, node, moments });
    });
    const axes = waves.map((axis, k) => ({ ...axis, low: real(0).sub(lowest[k].mul(axis.spacing)) }));
    return { ...dump, waves: { symbol, axes: planAxes(axes, this.context.formulas) } };
  }

  #record(
    output: Model.DumpOutput,
    valuesAt: (builder: Builder, number: Int, moments: Set<number>) => Scaled[],
  ): DumpOutput {
    const common = this.dump(output);
    const moments = new Set<number>();
    let scales: Real[] = [];
    this.kernels[NODE_KERNELS.record(this.#dumps++)] = Builder.build((builder) => {
      const parts = valuesAt(builder, intArgument("first").add(LANE), moments).map((value) => value.positiveProduct());
      parts.forEach(({ expr }, k) => builder.save(intArgument("to").add(LANE.mul(parts.length)).add(k), expr));
      scales = parts.map(({ scale }) => scale);
    });
    return {
      ...common,
      columns: componentNames(scales.length, common.complex).map((name) => ({ name, type: "real" })),
      components: scales.map((scale) => ({
        scale: this.context.formulas.add(scale),
        position: this.grid.axes.map(() => 0),
      })),
      moments: [...moments],
    };
  }

  protected addScripted(reduction: Model.Reduction, outline: Outline): number {
    const measure = reduction.statistic === "integral" ? this.grid.cellVolume : real(1);
    return this.#add(
      outline,
      measure,
      (visit) => translatePart(reduction, this.#translator(visit), real(1)),
      reduction.isProbe ? this.farAxes : [],
    );
  }

  /** The sums of `count` values over all nodes, for the core's totals. A `name` is compiled only once. */
  protected sums(name: string, count: number, valuesAt: (visit: Visit) => readonly Scaled[]): Real[] {
    const variables = Array.from({ length: count }, (_, k) => `result.${name}.${k}`);
    if (!this.has(variables[0])) {
      this.#add(
        sumOutline("grid", variables),
        real(1),
        (visit) => ({ weight: real(1), values: valuesAt(visit), keep: mask(true), bin: int(0) }),
      );
    }
    return variables.map(host);
  }

  #translator(visit: Visit): Translator {
    return this.grid.at(visit.node, TIME, this.gridValues(visit));
  }

  /** A number outside the launch's nodes visits the nearest of them. */
  #visit(builder: Builder, number: Int, moments: Set<number>): Visit {
    return {
      builder,
      node: this.grid.nodeOf(number.max(intArgument("low")).min(argument("end").sub(1).toInt())),
      moments,
    };
  }

  /** Each of the low bits of `turn` moves a visit one node on along one of `axes`. That counts only from the last node. */
  #beyond(visit: Visit, axes: readonly number[], turn: Int): [Visit, Mask] {
    const node = [...visit.node];
    let exists = mask(true);
    axes.forEach((axis, bit) => {
      const ahead = turn.shr(bit).and(1);
      node[axis] = node[axis].add(ahead);
      exists = exists.and(ahead.eq(0).or(node[axis].eq(this.grid.axes[axis].cells.toInt())));
    });
    return [{ ...visit, node }, exists];
  }

  #add(outline: Outline, measure: Real, partAt: (visit: Visit) => Part, farAxes: readonly number[] = []): number {
    const moments = new Set<number>();
    let units: Real[] = [];
    const routine = Builder.build((builder) =>
      builder.times(intArgument("turns").shl(farAxes.length), (turn) => {
        const number = intArgument("first").add(turn.shr(farAxes.length).mul(intArgument("items"))).add(LANE);
        const [visit, exists] = this.#beyond(this.#visit(builder, number, moments), farAxes, turn);
        const { values, keep, bin } = partAt(visit);
        units = values.map((value) => Scaled.commonScale([value]));
        const width = 1 + values.length * (outline.accumulation === "spread" ? 2 : 1);
        const address = intArgument("to").add(LANE.mul(intArgument("wordsEach"))).add(bin.mul(width));
        builder.when(
          keep.and(exists).and(number.lt(intArgument("end"))).and(number.lt(intArgument("low")).not()),
          {},
          () => {
            fold(
              builder,
              outline.accumulation,
              address,
              values.map((value, k) => value.over(units[k])),
            );
            return {};
          },
        );
      })
    );
    const index = this.register(outline, units, measure, [...moments]);
    this.kernels[NODE_KERNELS.reduce(index)] = routine;
    return index;
  }
}
