// What the continuous forces do to a massive particle in part of a step.
import { type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import type { PicContext } from "./context.ts";
import type { FeltField } from "./felt_field.ts";
import { energyGain, type Field, leptonFrame, type LocalFrame } from "./physics/kinematics.ts";
import { borisChange, borisWork, radiationChange } from "./physics/push.ts";
import { precessionChange, radiativeSpinChange, WEAK_FIELD_ANOMALY } from "./physics/spin.ts";
import { ANOMALY, type ChiFunction, QUANTUM_POWER, RADIATIVE_SPIN, readAtChi } from "./tables/tables.ts";
import { QUANTUM } from "./units.ts";

export interface Kick {
  readonly u: Vec3;
  readonly spin: Vec3;
  /** The momentum at the middle of the Lorentz push, and its frame. */
  readonly centred: Vec3;
  readonly frame: LocalFrame;
  /** Whether anything was read from the tables over χ. */
  readonly readsTables: boolean;
  /** In m_e c² for one particle: work by forces that draw on nothing in the energy budget, and energy radiated. */
  readonly supplied: Real;
  readonly radiated: Real;
}

/** The local frame of a particle of this species. χ scales as the charge over the mass squared. */
export function frameOf(context: PicContext, species: number, u: Vec3, field: Field): LocalFrame {
  const { charge, mass } = context.traits[species];
  const sign = context.setup.species[species].kind === "electron" ? -1 : 1;
  return leptonFrame(u, field, sign, QUANTUM.mul(charge.abs()).div(mass.square()));
}

/** @param duration In steps. */
export function kick(context: PicContext, builder: Builder, species: number, field: FeltField, duration: Real): Kick {
  const { charge, mass, isPolarized, hasCharge } = context.traits[species];
  const reaction = context.process(species, "radiation_reaction");
  const isRelaxing = context.process(species, "radiative_polarization") !== undefined;
  const { anomaly } = context.setup;

  const u = Vec3.input("u");
  const half = charge.div(mass).mul(duration).mul(0.5);
  const lorentz = borisChange(u, field, half);
  const centred = u.add(lorentz.scale(0.5)).named("centred");
  const frame = frameOf(context, species, centred, field);
  const v = centred.scale(frame.energy.inverse()).named("v");

  const functions = [
    ...reaction?.model === "quantum" ? [QUANTUM_POWER] : [],
    ...isPolarized && anomaly === "field_dependent" ? [ANOMALY] : [],
    ...isRelaxing ? RADIATIVE_SPIN : [],
  ];
  const values = functions.length > 0 ? readAtChi(builder, frame.chi, functions) : [];
  const read = (wanted: ChiFunction): Real => values[functions.indexOf(wanted)] ?? real(1);

  const pushed = u.add(lorentz);
  const recoil = reaction
    ? radiationChange(centred, field, frame, read(QUANTUM_POWER).mul(QUANTUM.mul(duration)))
    : Vec3.ZERO;

  const spin = context.polarization(species);
  const relax = (at: Vec3): Vec3 =>
    isRelaxing ? radiativeSpinChange(at, frame, RADIATIVE_SPIN.map(read), duration.mul(0.5)) : Vec3.ZERO;
  const a = read(ANOMALY).mul(anomaly === "none" ? 0 : WEAK_FIELD_ANOMALY);
  let turned = relax(spin);
  turned = turned.add(precessionChange(spin.add(turned), v, frame.energy, field, a, half));
  turned = turned.add(relax(spin.add(turned)));

  return {
    u: u.add(lorentz.add(recoil)),
    spin: spin.add(turned),
    centred,
    frame,
    readsTables: functions.length > 0,
    supplied: borisWork(u, lorentz, field.E, hasCharge ? field.prescribedE : field.E, half).mul(mass),
    radiated: energyGain(pushed, recoil).neg(),
  };
}
