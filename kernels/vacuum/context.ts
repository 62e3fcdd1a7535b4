// What the parts of the vacuum compiler share.
import type { Model, VacuumSetup } from "../../dsl/mod.ts";
import type { Precision } from "../../runtime/program/program.ts";
import { VACUUM_VARIABLES } from "../../runtime/program/vacuum_plan.ts";
import { NodeGrid } from "../arrays/node_grid.ts";
import { host, input, type Real, real } from "../ir/expr.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Fourier } from "../math/fourier.ts";
import { Compilation, TIME } from "../script/compilation.ts";
import { Scaled } from "../script/scaled.ts";
import { Field } from "./field.ts";
import { Lagrangian } from "./lagrangian.ts";
import { Lattice } from "./lattice.ts";
import { type Source, sourcesOf } from "./sources.ts";
import { PackedStorage, type Storage } from "./storage.ts";

/** Of fields in the kernels, over E_S. */
export const UNIT: Real = host(VACUUM_VARIABLES.unit);

export class VacuumContext extends Compilation<VacuumSetup> {
  readonly grid: NodeGrid;
  /** Cells that the window has moved. */
  readonly shift?: Real;
  /** Initial fields that are uniform never change. They are not stored, and they go on beyond the grid's sides. */
  readonly uniform: readonly Source[];
  readonly background: Field;
  /** All others. */
  readonly sources: readonly Source[];
  /** None in a linear vacuum. */
  readonly lagrangian?: Lagrangian;
  /** Which of E.x to B.z can ever differ from the background. */
  readonly components: readonly number[];
  readonly splitsWeak: boolean;
  readonly storage: Storage;
  /** Set once a kernel needs it. */
  fourier?: Fourier;

  constructor(model: Model<VacuumSetup>, precision: Precision) {
    super(model, precision);
    const { grid, order, photons } = this.setup;
    if (grid.window) {
      const [speed, start] = [grid.window.speed.value, grid.window.start].map((term) => this.constants.host(term));
      const { spacing } = new NodeGrid(this, grid).axes[0];
      this.shift = TIME.sub(start).max(0).mul(speed).div(spacing).add(1e-6).floor();
    }
    this.grid = new NodeGrid(this, grid, this.shift);

    const anywhere = AXES.map((name, k) => Scaled.of(k < grid.axes.length ? input(name) : 0));
    const fields = new Map(sourcesOf(this).map((source) => [source, source.at(anywhere, real(0), UNIT)]));
    this.uniform = [...fields].flatMap(([source, { parts }]) => parts.every(({ isHost }) => isHost) ? [source] : []);
    this.sources = [...fields.keys()].filter((source) => !this.uniform.includes(source));
    this.background = Field.sum(this.uniform.map((source) => fields.get(source)!));
    this.lagrangian = photons.length > 0 ? new Lagrangian(photons, UNIT, this.background) : undefined;
    this.components = this.#reachedFrom(Field.sum(this.sources.map((source) => fields.get(source)!)).support);
    this.splitsWeak = precision === "f32" && this.lagrangian !== undefined && this.sources.length > 1;
    this.storage = order === "spectral" ? this.packed() : new Lattice(this.grid, grid, this.components);
  }

  /** The layout of sets that are transformed. */
  packed(): PackedStorage {
    this.fourier ??= new Fourier("fft", this.grid.axes.map(({ cells }) => cells));
    return new PackedStorage(this.fourier, this.components);
  }

  /** The components that Maxwell's equations and the vacuum's response can feed from `seeds`. */
  #reachedFrom(seeds: readonly number[]): number[] {
    const field = Field.sparse(seeds.length > 0 ? seeds : [1], () => input("part"));
    const gradient = Vec3.ZERO.map((zero, k) => k < this.grid.axes.length ? input("slope") : zero);
    const { support } = Field.sum([field, field.curls(gradient), this.lagrangian?.response([field]) ?? Field.ZERO]);
    return support.length > seeds.length ? this.#reachedFrom(support) : support;
  }
}
