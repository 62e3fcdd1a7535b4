// What reductions can read: particle attributes, and grid values.
import { SI } from "../../dsl/mod.ts";
import type { Moment } from "../../runtime/program/pic_plan.ts";
import { input, type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import type { Translator } from "../script/translate.ts";
import {
  attributeTranslator,
  frameOf,
  kineticEnergyAt,
  type ParticleState,
  splitName,
  velocityOf,
} from "./attributes.ts";
import type { PicContext } from "./context.ts";
import { yeeOf } from "./grid.ts";
import { gridInputName } from "./kernels.ts";
import { B_UNIT, DENSITY_UNIT, E_UNIT } from "./units.ts";

/** A particle at the whole time level, as its observation stores it. */
function observed({ geometry }: PicContext): ParticleState {
  const [u, polarization, E, B] = ["u", "polarization", "E", "B"].map((name) => Vec3.input(`now.${name}`));
  return { point: geometry.storedPoint("now.offset"), u, polarization, E, B };
}

/** A particle's kinetic energy at the whole time level, in m_e c². */
export function kineticEnergyOf(context: PicContext, species: number): Real {
  return kineticEnergyAt(context, species, Vec3.input("now.u"));
}

/** A particle's χ at the whole time level. */
export function chiOf(context: PicContext, species: number): Real {
  const state = observed(context);
  return frameOf(context, species, state.u, state).chi;
}

/** Translates formulas of a species' attributes, which read what its observation stores. */
export function particleTranslator(context: PicContext, species: number): Translator {
  return attributeTranslator(context, species, observed(context));
}

/** The grid values, and the moments of the particles that they need. */
export class GridValues {
  readonly moments: (Moment & { readonly routines: ReadonlyMap<number, Routine> })[] = [];
  readonly #byName = new Map<string, number>();

  constructor(readonly context: PicContext) {
    for (const target of context.ionTargets) this.#moment(`density.${target}`, [target], () => real(1));
  }

  /** Translates formulas of grid values, on the nodes. */
  translator(): Translator {
    const { context } = this;
    const yee = yeeOf(context);
    const chargeUnit = DENSITY_UNIT.mul(SI.q_e);
    return context.at(context.geometry.gridPoint(() => real(-0.5)), (leaf) => {
      const [name, axis] = splitName(leaf);
      switch (name) {
        case "E":
        case "B":
          return Scaled.of(yee.atNodes(name).parts[axis], name === "E" ? E_UNIT : B_UNIT);
        case "J":
          return Scaled.of(this.#current(axis), chargeUnit.mul(SI.c));
        case "charge_density":
          return Scaled.of(this.#charge(), chargeUnit);
        case "gauss_error":
          return Scaled.of(yee.divergence().sub(this.#charge()), chargeUnit);
        default:
          return this.#density(leaf.name!.split(".").slice(1).map(Number));
      }
    });
  }

  #density(members: readonly number[]): Scaled {
    const { context } = this;
    const { species, atoms } = context.setup;
    const atNode = context.at(context.geometry.gridPoint(() => real(-0.5)));
    const spread = members.filter((index) => index < species.length);
    const ofParticles = spread.length > 0 ? this.#moment(`density.${spread.join(".")}`, spread, () => real(1)) : 0;
    return members.slice(spread.length).reduce(
      (total, index) => total.add(atNode.value(atoms[index - species.length].density.value)),
      Scaled.of(ofParticles, DENSITY_UNIT),
    );
  }

  get #charged(): number[] {
    return this.context.traits.flatMap(({ hasCharge }, species) => hasCharge ? [species] : []);
  }

  /** With the fixed background, which cancels the charge that the run starts with. */
  #charge(): Real {
    const chargeOf = (species: number): Real => this.context.traits[species].charge;
    return this.#moment("charge", this.#charged, chargeOf).sub(
      this.#moment("background", this.#charged, chargeOf, true),
    );
  }

  /** From the particles, because the grid's own J belongs to a half step. */
  #current(axis: number): Real {
    const { context } = this;
    const moving = this.#charged.filter((species) => context.setup.species[species].mobile);
    return this.#moment(
      `current.${axis}`,
      moving,
      (species) => velocityOf(context, species, Vec3.input("now.u")).parts[axis].mul(context.traits[species].charge),
    );
  }

  #moment(name: string, species: readonly number[], perParticle: (species: number) => Real, frozen = false): Real {
    if (!this.#byName.has(name)) {
      const amount = (index: number): Real =>
        input("weight").mul(perParticle(index).mul(this.context.geometry.densityPerWeight));
      const routines = new Map(
        species.map((index) => [index, Builder.build((builder) => builder.store({ amount: amount(index) }))]),
      );
      this.#byName.set(name, this.moments.push({ name, species, frozen, routines }) - 1);
    }
    return input(gridInputName(`moment.${this.#byName.get(name)}`));
  }
}
