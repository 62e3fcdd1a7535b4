// What follows from a particle's state, and the attributes that a script's formulas see of it.
import { SI, type Term } from "../../dsl/mod.ts";
import { RANK_BITS } from "../../runtime/program/storage.ts";
import { input, intInput, type Real, real, TINY } from "../ir/expr.ts";
import { AXES, type Vec3 } from "../ir/vec3.ts";
import { type Point, Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import type { PicContext } from "./context.ts";
import {
  type Field,
  kineticEnergy,
  leptonFrame,
  type LocalFrame,
  lorentzFactor,
  photonFrame,
} from "./physics/kinematics.ts";
import { B_UNIT, E_UNIT, ENERGY_UNIT, QUANTUM, STEP, TIME } from "./units.ts";

export interface ParticleState extends Field {
  readonly point: Point;
  readonly u: Vec3;
  readonly polarization: Vec3;
  /** In seconds; by default the start of the step. */
  readonly time?: Real;
}

export function velocityOf(context: PicContext, species: number, u: Vec3): Vec3 {
  return context.traits[species].isPhoton ? u.direction() : u.scale(lorentzFactor(u).inverse());
}

/** In m_e c². */
export function kineticEnergyAt(context: PicContext, species: number, u: Vec3): Real {
  const { isPhoton, mass } = context.traits[species];
  return isPhoton ? u.norm() : kineticEnergy(u).mul(mass);
}

/** The local frame of a particle of this species. χ scales as the charge over the mass squared. */
export function frameOf(context: PicContext, species: number, u: Vec3, field: Field): LocalFrame {
  const { charge, mass, isPhoton } = context.traits[species];
  if (isPhoton) return photonFrame(u, field, QUANTUM);
  const sign = context.setup.species[species].kind === "electron" ? -1 : 1;
  return leptonFrame(u, field, sign, QUANTUM.mul(charge.abs()).div(mass.square()));
}

/** Splits `E.x` into its name and the number of its component. */
export function splitName(leaf: Term): [string, number] {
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

/** Translates formulas of t and of the attributes of a particle in this state. */
export function attributeTranslator(context: PicContext, species: number, state: ParticleState): Translator {
  const { isPhoton, mass } = context.traits[species];
  const { point, u, polarization, E, B, time = TIME } = state;
  const restEnergy = ENERGY_UNIT.mul(mass);
  const attributes: Record<string, (axis: number) => Scaled> = {
    t: () => Scaled.of(time),
    E: (k) => Scaled.of(E.parts[k], E_UNIT),
    B: (k) => Scaled.of(B.parts[k], B_UNIT),
    momentum: (k) => Scaled.of(u.parts[k], restEnergy.div(SI.c)),
    energy: () => Scaled.of(isPhoton ? u.norm() : lorentzFactor(u), restEnergy),
    kinetic_energy: () => Scaled.of(kineticEnergyAt(context, species, u), ENERGY_UNIT),
    gamma: () => Scaled.of(lorentzFactor(u)),
    chi: () => Scaled.of(frameOf(context, species, u, state).chi),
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
  const atPoint = context.at(point);
  return new Translator((leaf) => {
    const [name, axis] = splitName(leaf);
    return Object.hasOwn(attributes, name) ? attributes[name](axis) : atPoint.resolve(leaf);
  });
}
