// The formulas with which the runtime's planner samples a script, to choose a step and to estimate the run's size.
import { SI, type Vector } from "../../dsl/mod.ts";
import { REST_ENERGY, REST_MOMENTUM } from "../../math/constants.ts";
import { PIC_VARIABLES, type PicPlan, type SpeciesPlan } from "../../runtime/program/pic_plan.ts";
import type { Formula } from "../../runtime/program/program.ts";
import { derivative } from "../ir/derivative.ts";
import { host, type Real, real, sum } from "../ir/expr.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import { kineticEnergyAt } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import { conversionPlan, forcePlan } from "./force_plan.ts";
import { weakFieldAnomaly } from "./kick.ts";
import { lorentzFactor } from "./physics/kinematics.ts";

export class Sampling {
  readonly #sample = new Translator((leaf) => {
    if (leaf.op === "normal" || leaf.op === "uniform") return Scaled.of(host(`${PIC_VARIABLES[leaf.op]}.${leaf.name}`));
    return Scaled.of(
      host(leaf.name === "t" ? PIC_VARIABLES.time : PIC_VARIABLES.position[AXES.indexOf(leaf.name as "x")]),
    );
  });

  constructor(readonly context: PicContext) {}

  prescribed(): PicPlan["prescribed"] {
    const { lasers, formulas } = this.context;
    // A laser counts with its peak, which samples along a path could miss.
    const ofLasers = lasers.map(({ amplitude, frequency, direction }) => {
      const strength = amplitude.mul(Math.SQRT2);
      const slip = real(1).sub(direction.dot(new Vec3(PIC_VARIABLES.velocity.map(host))).div(SI.c));
      const inTime = strength.mul(frequency);
      const [a, b, c, d] = [strength, inTime, inTime.div(SI.c), inTime.mul(slip)].map((size) => formulas.add(size));
      return { strength: a, inTime: b, inSpace: c, alongPath: d };
    });
    return [...this.#scripted(), ...ofLasers];
  }

  #scripted(): PicPlan["prescribed"] {
    const { setup, formulas } = this.context;
    return setup.fields.filter(({ kind }) => kind === "prescribed").map(({ E, B }) => {
      const parts = [...this.#vector(E?.value).parts, ...this.#vector(B?.value).scale(SI.c).parts];
      const [inTime, ...inSpace] = [PIC_VARIABLES.time, ...PIC_VARIABLES.position].map((name) =>
        parts.map((part) => derivative(part, name))
      );
      const alongPath = inTime.map((rate, k) =>
        rate.add(sum(inSpace.map((slopes, axis) => slopes[k].mul(host(PIC_VARIABLES.velocity[axis])))))
      );
      const size = (values: readonly Real[]): Formula =>
        formulas.add(sum(values.map((value) => value.square())).sqrt());
      return { strength: size(parts), inTime: size(inTime), inSpace: size(inSpace.flat()), alongPath: size(alongPath) };
    });
  }

  species(index: number, densityNotice: number): SpeciesPlan {
    const { context } = this;
    const { formulas } = context;
    const { name, place, source, momentum, temperature, mobile, file } = context.setup.species[index];
    const { charge, mass, isPhoton, isPolarized, hasCharge } = context.traits[index];
    // A gas of photons has no drift, so one of its mean energy stands for it.
    const typical = isPhoton && temperature
      ? new Vec3([this.#sample.host(temperature.value).mul(3 / SI.c), real(0), real(0)])
      : this.#vector(momentum?.value);
    const p = file ? new Vec3(PIC_VARIABLES.momentum.map(host)) : typical;
    const u = p.scale(mass.mul(REST_MOMENTUM).inverse());
    const gamma = lorentzFactor(u);
    const chargeOverMass = charge.div(mass).mul(SI.q_e / SI.m_e);
    const turning = gamma.inverse().add(isPolarized ? weakFieldAnomaly(context, index).abs() : 0);
    const columns = context.columns(index);
    const merging = context.process(index, "merging");
    const plan = {
      name,
      place,
      velocity: u.scale(mobile ? (isPhoton ? u.norm() : gamma).inverse().mul(SI.c) : 0).parts.map((part) =>
        formulas.add(part)
      ),
      response: formulas.add(chargeOverMass.abs().mul(turning).mul(mobile ? 1 / SI.c : 0)),
      columns: columns.length,
      energy: formulas.add(kineticEnergyAt(context, index, u).mul(REST_ENERGY)),
      canGainEnergy: temperature !== undefined || context.process(index, "force") !== undefined ||
        (!isPhoton && this.#hasElectricField),
      force: forcePlan(context, index, p),
      conversion: conversionPlan(context, index, p),
      merging: merging && {
        place: merging.place,
        maxParticles: merging.maxParticles && context.constant(merging.maxParticles),
        chargeDensity: formulas.add(hasCharge ? charge.mul(context.geometry.densityPerWeight) : real(0)),
      },
    };
    if (source === undefined) return plan;
    if (source.kind === "bunch") {
      const position = this.#vector(source.position?.value).parts.map((part) => formulas.add(part));
      return {
        ...plan,
        source: { kind: "bunch", particles: formulas.add(this.#sample.host(source.particles.value)), position },
      };
    }
    const density = this.#sample.host(source.density.value);
    // Heat, like drift, makes particles heavier: a hot plasma's mean γ is about 3θ.
    const inertia = gamma.add(
      temperature ? this.#sample.host(temperature.value).mul(3 / REST_ENERGY).div(mass) : 0,
    );
    const coupling = hasCharge && mobile ? chargeOverMass.mul(charge).mul(SI.q_e / SI.eps0) : real(0);
    return {
      ...plan,
      source: {
        kind: "plasma",
        perCell: formulas.add(this.#sample.host(source.perCell.value)),
        density: formulas.add(density),
        densityNotice,
        frequencySquared: formulas.add(density.mul(coupling).div(inertia)),
      },
    };
  }

  get #hasElectricField(): boolean {
    const { grid, fields, lasers } = this.context.setup;
    return grid !== undefined || lasers.length > 0 ||
      fields.some((field) => field.kind !== "prescribed" || field.E !== undefined);
  }

  #vector(vector: Vector | undefined): Vec3 {
    return vector ? new Vec3(vector.map((term) => this.#sample.host(term))) : Vec3.ZERO;
  }
}
