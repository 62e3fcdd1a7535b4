// The grid values and totals of a `vacuum` script.
import { type DumpOutput as Dump, SI } from "../../dsl/mod.ts";
import { CRITICAL_FIELD } from "../../math/constants.ts";
import type { DumpOutput } from "../../runtime/program/storage.ts";
import { VACUUM_MOMENTS, VACUUM_VARIABLES } from "../../runtime/program/vacuum_plan.ts";
import { intArgument } from "../arrays/kernels.ts";
import { NodeMeasurements, type Visit } from "../arrays/node_measurements.ts";
import { host, type Int, int, type Real, real, sum } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Scaled } from "../script/scaled.ts";
import type { Resolver } from "../script/translate.ts";
import { UNIT, type VacuumContext } from "./context.ts";
import { Field } from "./field.ts";
import { Lattice } from "./lattice.ts";
import { loadLinear, loadSet } from "./response.ts";
import { wavevector } from "./spectral.ts";

/** Of fields in the kernels, in V/m. */
const E_UNIT: Real = UNIT.mul(CRITICAL_FIELD);

export class VacuumMeasurements extends NodeMeasurements<VacuumContext> {
  signalSpectrum(output: Dump): DumpOutput {
    const waves = this.grid.axes.map(({ cells, spacing }) => ({
      cells,
      spacing: real(2 * Math.PI).div(cells.mul(spacing)),
    }));
    return this.ownSpectrum(output, ["k", waves], (visit) => [this.#photons(visit)]);
  }

  protected override get farAxes(): number[] {
    return this.context.setup.grid.axes.flatMap(({ boundary }, axis) => boundary === "periodic" ? [] : [axis]);
  }

  protected gridValues(visit: Visit): Resolver {
    let fields: { linear: Field[]; signal: Field } | undefined;
    return (leaf) => {
      const { linear, signal } = fields ??= this.#fields(visit);
      const [name, axis] = leaf.name!.split(".");
      const k = "xyz".indexOf(axis) + (name[0] === "B" ? 3 : 0);
      const unit = k < 3 ? E_UNIT : E_UNIT.div(SI.c);
      const own = Scaled.of(signal.parts[k], unit.mul(this.#gain));
      return name.endsWith("_nl") ? own : linear.reduce((all, { parts }) => all.add(Scaled.of(parts[k], unit)), own);
    };
  }

  protected total(name: string): Real {
    if (name === "signal_photons") {
      const modeOf = (node: readonly Int[]): Int[] =>
        node.map((at, k) => at.sub(this.grid.axes[k].cells.div(2).floor().toInt()));
      return this.sums(name, 1, (visit) => [this.#photons({ ...visit, node: modeOf(visit.node) })])[0];
    }
    const scale = E_UNIT.square().mul(this.grid.cellVolume).mul(SI.eps0);
    return sum(this.sums(name, 2, (visit) => {
      const { linear, signal } = this.#fields(visit);
      const whole = Field.sum([...linear, signal.scale(this.#gain)]);
      const excess = this.context.lagrangian?.excessEnergy(whole) ?? real(0);
      return [Scaled.of(whole.E.squared().add(whole.B.squared()), scale.mul(0.5)), Scaled.of(excess, scale)];
    }));
  }

  /** The signal's energy in one mode, over ħc|k|. */
  #photons({ builder, node: mode, moments }: Visit): Scaled {
    const { context, grid } = this;
    if (context.lagrangian === undefined) return Scaled.of(0);
    moments.add(VACUUM_MOMENTS.fields).add(VACUUM_MOMENTS.signal);
    const packed = context.packed();
    const address = host(VACUUM_VARIABLES.signal).toInt();
    this.kernels.pack_signal ??= Builder.build((builder) => {
      const site = packed.site();
      const signal = this.#signal(builder, context.storage.offsetOf(site.node));
      packed.save(builder, address.add(site.offset), signal.scale(grid.nodes.inverse()));
    });
    if (context.storage instanceof Lattice) {
      // The same, for a slab. The host brings the slabs together.
      this.kernels.slab_signal ??= Builder.build((builder) => {
        const { offset } = context.storage.site();
        const signal = this.#signal(builder, offset).scale(grid.nodes.inverse());
        context.storage.save(builder, intArgument("at").add(offset), signal);
      });
    }
    // With W = E + iB, |E(k)|² + |B(k)|² is the mean of |W(k)|² and |W(−k)|².
    const powers = [mode, mode.map((m) => int(0).sub(m))].map((wave) => {
      const { E, B } = packed.loadWave(builder, address.add(packed.fourier.offsetOfMode(wave)));
      return E.squared().add(B.squared());
    });
    const length = grid.axes[0].spacing;
    const k = wavevector(grid, mode, length).norm();
    const energy = E_UNIT.mul(this.#gain).square().mul(grid.cellVolume.mul(grid.nodes)).mul(SI.eps0 / 4);
    return Scaled.of(k.eq(0).select(0, sum(powers).div(k)), energy.mul(length).div(SI.hbar * SI.c));
  }

  get #gain(): Real {
    return this.context.lagrangian?.gain ?? real(0);
  }

  #fields({ builder, node, moments }: Visit): { linear: Field[]; signal: Field } {
    const { context } = this;
    moments.add(VACUUM_MOMENTS.fields);
    const offset = context.storage.offsetOf(node);
    return {
      linear: [context.background, ...loadLinear(context, builder, offset)],
      signal: this.#signal(builder, offset),
    };
  }

  /** E_nl = δ_D − P and B_nl = δ_B, in units of the gain. */
  #signal(builder: Builder, offset: Int): Field {
    const { context } = this;
    if (context.lagrangian === undefined) return Field.ZERO;
    const { E, B } = loadSet(context, builder, "deviation", offset);
    return new Field(E.sub(loadSet(context, builder, "response", offset).E), B);
  }
}
