// What reductions can read: particle attributes, and grid values.
import { SI } from "../../dsl/mod.ts";
import { type Moment, SETTLING_STEPS } from "../../runtime/program/pic_plan.ts";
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
import { filtersOf, momentPasses, type Parity } from "./grid/filters.ts";
import { part, readGrid, yeeOf } from "./grid/parts.ts";
import type { GridPass } from "./kernels.ts";
import { B_UNIT, DENSITY_UNIT, E_UNIT, INDEX } from "./units.ts";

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

/** Charge goes through the same filters as the field's current. A density is only folded back at conductors. */
type MomentKind = "charge" | "density" | { readonly current: number };

interface MomentKernels extends Pick<Moment, "name" | "species" | "frozen"> {
  readonly routines: ReadonlyMap<number, Routine>;
  readonly passes: readonly GridPass[];
}

/** The grid values, and the moments of the particles that they need. */
export class GridValues {
  readonly moments: MomentKernels[] = [];
  readonly #byName = new Map<string, number>();

  constructor(readonly context: PicContext) {
    for (const target of context.ionTargets) this.#moment(`density.${target}`, [target], "density");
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
    const ofParticles = spread.length > 0 ? this.#moment(`density.${spread.join(".")}`, spread, "density") : 0;
    return members.slice(spread.length).reduce(
      (total, index) => total.add(atNode.value(atoms[index - species.length].density.value)),
      Scaled.of(ofParticles, DENSITY_UNIT),
    );
  }

  get #charged(): number[] {
    return this.context.traits.flatMap(({ hasCharge }, species) => hasCharge ? [species] : []);
  }

  /** The moment that holds a species' charge at the start. */
  startingCharge(species: number): number {
    this.#moment(`bunch.${species}`, [species], "charge", true);
    return this.#byName.get(`bunch.${species}`)!;
  }

  /** The pass that fixes the background where a window has taken in cells, if the script looks at the charge. */
  settlingPass(): GridPass | undefined {
    const index = this.#byName.get("background");
    if (index === undefined || !this.context.setup.grid!.window) return undefined;
    return [part("The background of fresh cells", { [`moment.${index}`]: this.#background() })];
  }

  get #particleCharge(): Real {
    return this.#moment("charge", this.#charged, "charge");
  }

  #charge(): Real {
    return this.#particleCharge.sub(this.#background());
  }

  /**
   * The charge that the fixed background cancels: that of the plasmas at the start. In the cells that a window has taken in
   * since it was last fixed, it is whatever the field does not show.
   */
  #background(): Real {
    const { context } = this;
    const plasmas = this.#charged.filter((species) => context.setup.species[species].source?.kind === "plasma");
    const fixed = this.#moment("background", plasmas, "charge", true);
    const [extent] = context.geometry.extents;
    if (!extent.travel) return fixed;
    const settled = INDEX.sub(1).div(SETTLING_STEPS).floor().mul(SETTLING_STEPS);
    const moved = extent.shift().sub(extent.shift(settled));
    const isFresh = extent.here().lt(extent.cells.sub(moved).sub(extent.reach).toInt()).not().and(extent.shift().gt(0));
    return isFresh.select(this.#particleCharge.sub(yeeOf(context).divergence()), fixed);
  }

  /** From the particles, because the grid's own J belongs to a half step. */
  #current(axis: number): Real {
    const { context } = this;
    const moving = this.#charged.filter((species) => context.setup.species[species].mobile);
    return this.#moment(`current.${axis}`, moving, { current: axis });
  }

  #amount(species: number, kind: MomentKind): Real {
    const { context } = this;
    const { charge } = context.traits[species];
    if (typeof kind === "string") return kind === "charge" ? charge : real(1);
    return velocityOf(context, species, Vec3.input("now.u")).parts[kind.current].mul(charge);
  }

  #moment(name: string, species: readonly number[], kind: MomentKind, frozen = false): Real {
    const { context } = this;
    const array = `moment.${this.#byName.get(name) ?? this.moments.length}`;
    if (!this.#byName.has(name)) {
      const amount = (index: number): Real =>
        input("weight").mul(this.#amount(index, kind).mul(context.geometry.densityPerWeight));
      const routines = new Map(
        species.map((index) => [index, Builder.build((builder) => builder.store({ amount: amount(index) }))]),
      );
      const parityAlong = (axis: number): Parity =>
        kind === "charge" || (kind !== "density" && kind.current === axis) ? "odd" : "even";
      const passes = momentPasses(filtersOf(context, kind === "charge"), array, parityAlong);
      this.#byName.set(name, this.moments.push({ name, species, frozen, routines, passes }) - 1);
    }
    return readGrid(array);
  }
}
