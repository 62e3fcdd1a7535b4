// What the continuous forces do to a massive particle in part of a step.
import { type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { frameOf } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import type { FeltField } from "./felt_field.ts";
import { ownImpulse } from "./own_processes.ts";
import { energyGain, type LocalFrame } from "./physics/kinematics.ts";
import { PUSHERS, radiationChange } from "./physics/push.ts";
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

/** (g − 2)/2. */
export function weakFieldAnomaly({ setup, constants }: PicContext, species: number): Real {
  const { gFactor } = setup.species[species];
  return gFactor ? constants.host(gFactor).mul(0.5).sub(1) : real(WEAK_FIELD_ANOMALY);
}

/**
 * @param duration In steps.
 * @param checked Whether to report a force that is not finite.
 */
export function kick(
  context: PicContext,
  builder: Builder,
  species: number,
  field: FeltField,
  duration: Real,
  checked = false,
): Kick {
  const { charge, mass, isPolarized, hasCharge } = context.traits[species];
  const reaction = context.process(species, "radiation_reaction");
  const isRelaxing = context.process(species, "radiative_polarization") !== undefined;
  const { gFactor } = context.setup.species[species];
  const anomaly = gFactor ? "own" : context.setup.anomaly;
  const pusher = PUSHERS[context.setup.pusher];

  const u = Vec3.input("u");
  const half = charge.div(mass).mul(duration).mul(0.5);
  const [electric, twist] = [field.E.scale(half).named("impulse"), field.B.scale(half)];
  const pushWith = (own: Vec3): Vec3 => pusher.change(u, { impulse: electric.add(own), twist }).named("push");
  const own = ownImpulse(context, species, { field, duration, pushWith }, checked ? builder : undefined);
  const lorentz = pushWith(own);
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
  const a = read(ANOMALY).mul(anomaly === "none" ? 0 : weakFieldAnomaly(context, species));
  let turned = relax(spin);
  turned = turned.add(precessionChange(spin.add(turned), v, frame.energy, field, a, half));
  turned = turned.add(relax(spin.add(turned)));

  const outside = (hasCharge ? field.prescribedE : field.E).scale(half).add(own);
  return {
    u: u.add(lorentz.add(recoil)),
    spin: spin.add(turned),
    centred,
    frame,
    readsTables: functions.length > 0,
    supplied: pusher.work(u, lorentz, electric.add(own), outside).mul(mass),
    radiated: energyGain(pushed, recoil).neg(),
  };
}
