// The grid values, totals and spectra of a `dirac` script.
import { type DumpOutput as Dump, SI } from "../../dsl/mod.ts";
import { MOMENTS, SUMS, type Total, VARIABLES } from "../../runtime/program/dirac_plan.ts";
import type { DumpOutput } from "../../runtime/program/storage.ts";
import { NodeMeasurements, type Visit } from "../arrays/node_measurements.ts";
import { host, type Int, type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { AXES, type Vec3 } from "../ir/vec3.ts";
import type { Element } from "../math/fourier.ts";
import { sumOutline } from "../script/measurements.ts";
import { Scaled } from "../script/scaled.ts";
import type { Resolver } from "../script/translate.ts";
import { type Carrier, type DiracContext, ENERGY_UNIT, MOMENTUM_UNIT, NOW } from "./context.ts";
import { current, freeHamiltonian, overlap, spin, type Spinor, toRestFrame, weight } from "./spinors.ts";
import { sumKernel } from "./sums.ts";

function address(variable: string): Int {
  return host(variable).toInt();
}

function along(vector: Vec3, axis: string): Real {
  return vector.parts[AXES.indexOf(axis as "x")];
}

export class DiracMeasurements extends NodeMeasurements<DiracContext> {
  readonly totals: Record<number, Total> = {};

  /** @param particle Absent if the script has no species. */
  constructor(context: DiracContext, readonly particle?: Carrier) {
    super(context, context.grid);
  }

  record(output: Dump): DumpOutput {
    const { own } = output.recording;
    if (own === undefined) return this.mesh(output);
    const { fourier, cells, quanta, nodes } = this.context;
    const waves = cells.map((cells, k) => ({ cells, spacing: quanta[k].mul(MOMENTUM_UNIT) }));
    return this.ownSpectrum(output, ["p", waves], ({ builder, node, moments }) => {
      const offset = fourier.offsetOfMode(node);
      moments.add(own === "pair_spectrum" ? MOMENTS.spectrum : MOMENTS.waves);
      if (own === "pair_spectrum") return [Scaled.of(builder.load(address(VARIABLES.spectrum).add(offset)))];
      const cell = waves.reduce((volume, { spacing }) => volume.mul(spacing), real(1));
      return [Scaled.of(weight(this.#state(builder, offset)).div(nodes.square()), cell.inverse())];
    });
  }

  protected gridValues({ builder, node, moments }: Visit): Resolver {
    const { fourier, nodes, isUniform, setup, precision } = this.context;
    const offset = fourier.offsetOfNode(node);
    const perVolume = nodes.mul(this.grid.cellVolume).inverse();
    let psi: Spinor | undefined;
    return (leaf) => {
      const [name, part] = leaf.name!.split(".");
      if (name === "electron_density" || name === "positron_density") {
        moments.add(isUniform ? MOMENTS.spectrum : MOMENTS.densities);
        if (isUniform) return Scaled.of(host(VARIABLES.pairs), perVolume);
        const isElectron = name === "electron_density";
        const sum = builder.load(address(isElectron ? VARIABLES.electrons : VARIABLES.sea).add(offset));
        // In f32 the states' norms drift by more than the pairs weigh, so the full sea is measured rather than counted.
        const full = precision === "f32" ? host(VARIABLES.states) : nodes.mul(setup.components / 2);
        return Scaled.of(isElectron ? sum : full.sub(sum), perVolume);
      }
      moments.add(MOMENTS.nodes);
      psi ??= this.#state(builder, offset);
      if (name === "density") return Scaled.of(weight(psi), perVolume);
      if (name === "current") return Scaled.of(along(current(psi), part), perVolume.mul(SI.c));
      if (name === "spin_density") return Scaled.of(along(spin(psi), part), perVolume);
      return Scaled.of(psi[Number(name.slice("psi".length)) - 1][part as "re" | "im"], perVolume.sqrt());
    };
  }

  protected total(total: string): Real {
    const [name, axis] = total.split(".");
    if (name === "pairs") return this.#results("pairs")[0];
    if (name === "absorbed") {
      return this.context.absorbing.includes(true) ? real(1).sub(this.#results("census")[1]) : real(0);
    }
    const k = AXES.indexOf(axis as "x");
    const [norm, energy, ...rest] = this.#results("wave_totals");
    const local = (index: number): Real => this.#results("node_totals")[index];
    if (name === "mean_energy") return energy.add(local(0)).div(norm).mul(ENERGY_UNIT);
    if (name === "mean_momentum") {
      return rest[k].sub(this.context.sample.a.isZero ? 0 : local(1 + k)).div(norm).mul(MOMENTUM_UNIT);
    }
    return rest[name === "negative_share" ? 3 : 4 + k].div(norm);
  }

  #state(builder: Builder, offset: Int): Spinor {
    return this.context.fourier.load(builder, address(VARIABLES.view).add(offset));
  }

  #results(name: Total): Real[] {
    const variables = Array.from({ length: SUMS[name][0] }, (_, k) => `result.${name}.${k}`);
    if (this.has(variables[0])) return variables.map(host);
    this.totals[this.register(sumOutline("grid", variables), variables.map(() => real(1)), real(1), [])] = name;
    if (name === "wave_totals" || name === "node_totals") {
      const valuesAt = name === "wave_totals" ? this.#waveTotals : this.#nodeTotals;
      this.kernels[name] = sumKernel(
        this.context.fourier,
        name,
        (builder, element) => valuesAt.call(this, this.#state(builder, element.offset), element),
      );
    }
    return variables.map(host);
  }

  /** The signs of energy and the rest frame refer to p less the uniform part of a. */
  #waveTotals(psi: Spinor, { mode }: Element): Real[] {
    const { context } = this;
    const p = context.momentum(this.particle!, mode);
    const rest = toRestFrame(p.sub(context.uniformPotential(this.particle!.charge, NOW).a), psi);
    const norm = weight(psi);
    const negative = weight(rest.slice(rest.length / 2));
    return [norm, overlap(psi, freeHamiltonian(p, psi)), ...p.scale(norm).parts, negative, ...spin(rest).parts]
      .map((value) => value.div(context.nodes.square()));
  }

  #nodeTotals(psi: Spinor, { node }: Element): Real[] {
    const { context } = this;
    const { U, a } = context.potential(this.particle!.charge, context.unwrap(node), NOW);
    const density = weight(psi);
    return [U.mul(density).sub(a.dot(current(psi))), ...a.scale(density).parts].map((value) =>
      value.div(context.nodes)
    );
  }
}
