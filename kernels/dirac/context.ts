// The grid and the potentials of a `dirac` script, as its kernels see them: with ħ = m = c = 1.
import { type DiracSetup, type Model, SI, type Term } from "../../dsl/mod.ts";
import { COMPTON_LENGTH, REST_ENERGY, REST_MOMENTUM } from "../../math/constants.ts";
import { cellsWithLayers, type Fleet, VARIABLES } from "../../runtime/program/dirac_plan.ts";
import type { Precision } from "../../runtime/program/program.ts";
import { argument } from "../arrays/kernels.ts";
import { NodeGrid } from "../arrays/node_grid.ts";
import { host, type Int, int, type Mask, mask, reachable, type Real, real, sum } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Fourier } from "../math/fourier.ts";
import { Compilation } from "../script/compilation.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";

export const MOMENTUM_UNIT: number = REST_MOMENTUM;
export const ENERGY_UNIT: number = REST_ENERGY;
export const LENGTH_UNIT: number = COMPTON_LENGTH;
export const TIME_UNIT: number = LENGTH_UNIT / SI.c;

/** The time that a launch gives, in seconds. */
export const NOW: Real = argument("time");

/** The absorber's rate at its far end, in units of speed over width. A wave that crosses one layer keeps e^{−12}. */
const ABSORPTION = 24;

/** U = qφ + V and a = qA. */
export interface Potential {
  readonly U: Real;
  readonly a: Vec3;
}

/** A fleet as the compiler knows it. */
export interface Carrier {
  readonly name: Fleet["name"];
  /** In units of q_e. */
  readonly charge: number;
  /** Along the axes that the grid lacks. */
  readonly crossMomentum: Vec3;
}

export function restsOnTime(values: readonly Real[]): boolean {
  return [...reachable(values)].some(({ details }) => details.name === NOW.details.name);
}

export class DiracContext extends Compilation<DiracSetup> {
  /** Without absorbing layers. */
  readonly grid: NodeGrid;
  readonly absorbing: readonly boolean[];
  /** With them. Both layers of an axis follow its last node, and meet halfway. */
  readonly cells: readonly Real[];
  readonly nodes: Real;
  /** The momentum of one period along each axis. */
  readonly quanta: readonly Real[];
  /** Whether every wave evolves alone, so that states are kept as waves. */
  readonly isUniform: boolean;
  /** At some node and at `NOW`, to tell their form. */
  readonly sample: Potential;
  readonly fourier: Fourier;

  constructor(model: Model<DiracSetup>, precision: Precision) {
    super(model, precision);
    const { grid, components, scheme } = this.setup;
    const { axes } = this.grid = new NodeGrid(this, grid);
    this.absorbing = grid.axes.map(({ boundary }) => boundary === "absorbing");
    this.cells = axes.map(({ cells, spacing }, k) => {
      if (!this.absorbing[k]) return cells;
      if (spacing.value === undefined) return host(VARIABLES.cells(k));
      return real(cellsWithLayers(cells.value!, spacing.value / LENGTH_UNIT, axes.length));
    });
    this.nodes = this.cells.reduce((product, count) => product.mul(count));
    this.quanta = axes.map(({ spacing }, k) => real(2 * Math.PI * LENGTH_UNIT).div(spacing.mul(this.cells[k])));
    const { U, a } = this.sample = this.potential(1, axes.map(() => argument("node").toInt()), NOW);
    this.isUniform = !scheme && !this.absorbing.includes(true) && [U, ...a.parts].every(({ isHost }) => isHost);
    this.fourier = new Fourier("fft", this.cells, components, !this.isUniform);
  }

  /** A stored node's index in the script's grid, which is negative in a lower layer. */
  unwrap(node: readonly Int[]): Int[] {
    return node.map((index, k) =>
      this.absorbing[k] ? index.lt(this.seam(k)).selectInt(index, index.sub(this.cells[k].toInt())) : index
    );
  }

  /** The index of the stored node at which the formulas start again from their low end. */
  seam(axis: number): Int {
    return this.absorbing[axis] ? this.cells[axis].add(this.grid.axes[axis].cells).div(2).floor().toInt() : int(0);
  }

  /** Whether a stored node lies outside the absorbing layers. */
  isInside(node: readonly Int[]): Mask {
    const within = node.filter((_, k) => this.absorbing[k]);
    const counts = this.grid.axes.filter((_, k) => this.absorbing[k]).map(({ cells }) => cells.toInt());
    return within.reduce((all, index, k) => all.and(index.lt(counts[k])), mask(true));
  }

  /** At a node of the script's grid, or beyond it. */
  potential(charge: number, node: readonly Int[], time: Real): Potential {
    return this.#potentialBy(this.grid.at(node, time), charge);
  }

  /** The parts of the potential that change with time, for the host to evaluate at the sample. */
  drivenParts(charge: number): Real[] {
    const { U, a } = this.#potentialBy(new Translator(({ name }) => Scaled.of(host(VARIABLES.sample(name!)))), charge);
    return [U, ...a.parts].filter((part) =>
      [...reachable([part])].some(({ details }) => details.name === VARIABLES.sample("t"))
    );
  }

  #potentialBy(translator: Translator, charge: number): Potential {
    const total = (terms: readonly (Term | undefined)[], factor: number): Scaled =>
      terms.reduce((all: Scaled, term) => term ? all.add(translator.value(term)) : all, Scaled.of(0)).times(
        real(factor),
      );
    const { potentials } = this.setup;
    const electric = total(potentials.map(({ phi }) => phi), charge * SI.q_e);
    return {
      U: electric.add(total(potentials.map(({ V }) => V), 1)).over(ENERGY_UNIT),
      a: Vec3.ZERO.map((_, k) => total(potentials.map(({ A }) => A?.[k]), charge * SI.q_e).over(MOMENTUM_UNIT)),
    };
  }

  /** The parts of the potentials that are the same everywhere. The others count as 0. */
  uniformPotential(charge: number, time: Real): Potential {
    const { U, a } = this.potential(charge, this.cells.map(() => argument("node").toInt()), time);
    const keep = (part: Real): Real => part.isHost ? part : real(0);
    return { U: keep(U), a: a.map(keep) };
  }

  /** The rate at which amplitudes decay at a stored node. It grows with the cube of the depth into a layer. */
  absorption(node: readonly Int[]): Real {
    return sum(
      this.unwrap(node).map((index, k) => {
        if (!this.absorbing[k]) return real(0);
        const { cells, spacing } = this.grid.axes[k];
        const layer = this.cells[k].sub(cells).div(2);
        const depth = index.sub(cells.toInt()).max(int(0).sub(index)).max(0).toReal().div(layer);
        // On a coarse grid all waves are slow, and a stronger absorber would reflect them.
        const momentum = real(Math.PI / 2 * LENGTH_UNIT).div(spacing);
        const speed = momentum.div(momentum.square().add(1).sqrt());
        return depth.pow(3).mul(speed.mul(ABSORPTION * LENGTH_UNIT).div(layer.mul(spacing)));
      }),
    );
  }

  /** The canonical momentum of a wave. */
  momentum({ crossMomentum }: Carrier, mode: readonly Int[]): Vec3 {
    return crossMomentum.map((cross, k) => k < mode.length ? mode[k].toReal().mul(this.quanta[k]) : cross);
  }
}
