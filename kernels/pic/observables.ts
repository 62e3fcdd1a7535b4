// What reductions can read: particle attributes, and grid values.
import { SI, type Term } from "../../dsl/mod.ts";
import type { Moment } from "../../runtime/program/pic_plan.ts";
import { input, intInput, type Real, real, TINY } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import type { Translator } from "../script/translate.ts";
import type { PicContext } from "./context.ts";
import { yeeOf } from "./grid.ts";
import { gridInputName } from "./kernels.ts";
import { frameOf } from "./kick.ts";
import { RANK_BITS } from "./load.ts";
import { kineticEnergy, lorentzFactor, photonFrame } from "./physics/kinematics.ts";
import { velocityOf } from "./step.ts";
import { B_UNIT, DENSITY_UNIT, E_UNIT, ENERGY_UNIT, QUANTUM, STEP } from "./units.ts";

/** Splits `E.x` into its name and the number of its component. */
function parse(leaf: Term): [string, number] {
  const [name, axis] = leaf.name!.split(".");
  return [name, AXES.indexOf(axis as "x")];
}

/** Starting particles count from 0 in each species. Those born later have a pseudo-random number above 2^51. */
function idOf(context: PicContext, species: number): Real {
  const { source, file } = context.setup.species[species];
  const [low, high] = [intInput("id.low"), intInput("id.high")];
  const rank = high.and(2 ** RANK_BITS - 1).toReal();
  const perCell = source?.kind === "plasma" ? context.constants.host(source.perCell.value) : real(1);
  const starting = file
    ? low.and(0xffff).toReal().add(low.shr(16).toReal().mul(2 ** 16)).add(rank.mul(2 ** 32))
    : low.toReal().mul(perCell).add(rank);
  if (!context.traits[species].isFilled) return starting;
  return high.lt(0).select(rank.add(2 ** RANK_BITS).mul(2 ** 31).add(low.shr(1).toReal()), starting);
}

/** A particle's kinetic energy at the whole time level, in m_e c². */
export function kineticEnergyOf(context: PicContext, species: number): Real {
  const { isPhoton, mass } = context.traits[species];
  return isPhoton ? Vec3.input("now.u").norm() : kineticEnergy(Vec3.input("now.u")).mul(mass);
}

/** A particle's χ at the whole time level. */
export function chiOf(context: PicContext, species: number): Real {
  const [u, E, B] = ["u", "E", "B"].map((name) => Vec3.input(`now.${name}`));
  const { isPhoton } = context.traits[species];
  return (isPhoton ? photonFrame(u, { E, B }, QUANTUM) : frameOf(context, species, u, { E, B })).chi;
}

/** Translates formulas of a species' attributes, which read what its observation stores. */
export function particleTranslator(context: PicContext, species: number): Translator {
  const { isPhoton, mass } = context.traits[species];
  const [u, polarization, E, B] = ["u", "polarization", "E", "B"].map((name) => Vec3.input(`now.${name}`));
  const restEnergy = ENERGY_UNIT.mul(mass);
  const attributes: Record<string, (axis: number) => Scaled> = {
    E: (k) => Scaled.of(E.parts[k], E_UNIT),
    B: (k) => Scaled.of(B.parts[k], B_UNIT),
    momentum: (k) => Scaled.of(u.parts[k], restEnergy.div(SI.c)),
    energy: () => Scaled.of(isPhoton ? u.norm() : lorentzFactor(u), restEnergy),
    kinetic_energy: () => Scaled.of(kineticEnergyOf(context, species), ENERGY_UNIT),
    gamma: () => Scaled.of(lorentzFactor(u)),
    chi: () => Scaled.of(chiOf(context, species)),
    spin: (k) => Scaled.of(polarization.parts[k]),
    helicity: () => Scaled.of(isPhoton ? polarization.parts[1] : polarization.dot(u).div(u.norm().max(TINY))),
    xi1: () => Scaled.of(polarization.parts[0]),
    xi2: () => Scaled.of(polarization.parts[1]),
    xi3: () => Scaled.of(polarization.parts[2]),
    weight: () => Scaled.of(input("weight"), context.geometry.weightUnit),
    id: () => Scaled.of(idOf(context, species)),
    generation: () => Scaled.of(context.history(species, "generation").toReal()),
    birth_time: () => Scaled.of(context.history(species, "birth").toReal().add(context.givenBirth(species)), STEP),
  };
  return context.at(context.geometry.storedPoint("now.offset"), (leaf) => {
    const [name, axis] = parse(leaf);
    return attributes[name](axis);
  });
}

/** The grid values, and the moments of the particles that they need. */
export class GridValues {
  readonly moments: (Moment & { readonly routines: ReadonlyMap<number, Routine> })[] = [];
  readonly #byName = new Map<string, number>();

  constructor(readonly context: PicContext) {}

  /** Translates formulas of grid values, on the nodes. */
  translator(): Translator {
    const { context } = this;
    const yee = yeeOf(context);
    const chargeUnit = DENSITY_UNIT.mul(SI.q_e);
    return context.at(context.geometry.gridPoint(() => real(-0.5)), (leaf) => {
      const [name, axis] = parse(leaf);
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
          return Scaled.of(
            this.#moment(leaf.name!, leaf.name!.split(".").slice(1).map(Number), () => real(1)),
            DENSITY_UNIT,
          );
      }
    });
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
