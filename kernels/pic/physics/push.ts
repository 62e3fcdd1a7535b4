// The continuous forces. Each gives a change of momentum, so that a small one is not rounded away on its own in f32.
import { SI } from "../../../dsl/mod.ts";
import type { Real } from "../../ir/expr.ts";
import type { Vec3 } from "../../ir/vec3.ts";
import { type Field, type LocalFrame, lorentzFactor, turn } from "./kinematics.ts";

/**
 * The Boris push: half the electric impulse, a magnetic rotation, and the other half.
 *
 * @param half Charge over mass, in the electron's e/m, times half the duration.
 */
export function borisChange(u: Vec3, { E, B }: Field, half: Real): Vec3 {
  const impulse = E.scale(half).named("impulse");
  const middle = u.add(impulse);
  return turn(middle, B.scale(half.div(lorentzFactor(middle)))).add(impulse.add(impulse)).named("boris");
}

/** The part of the energy gain in a Boris push that comes from `source`, a part of the electric field `E`. */
export function borisWork(u: Vec3, change: Vec3, E: Vec3, source: Vec3, half: Real): Real {
  const impulse = E.scale(half);
  const after = u.add(change);
  const [first, second] = [u.add(impulse), after.sub(impulse)];
  const middle = lorentzFactor(first);
  const velocities = u.add(first).scale(lorentzFactor(u).add(middle).inverse())
    .add(second.add(after).scale(lorentzFactor(after).add(middle).inverse()));
  return source.dot(velocities).mul(half);
}

/**
 * The Landau-Lifshitz force without its field-derivative term (Landau and Lifshitz, Classical Theory of Fields, §76).
 * The drag is implicit, so it cannot overshoot however long the step.
 *
 * @param u Momentum at the middle of the Lorentz push, where `frame` is taken too. A drag on the momentum after the
 * push would be right only to first order in the step.
 * @param exposure Duration times ξ, and times q(χ) in the quantum model.
 */
export function radiationChange(u: Vec3, { E, B }: Field, frame: LocalFrame, exposure: Real): Vec3 {
  const v = u.scale(frame.energy.inverse());
  const k = exposure.mul(2 / 3 * SI.alpha);
  const drag = k.mul(frame.strength.square()).div(frame.energy).named("drag");
  const pressure = E.add(v.cross(B)).cross(B).add(E.scale(v.dot(E)));
  return pressure.scale(k).sub(u.scale(drag)).scale(drag.add(1).inverse()).named("reaction");
}
