// The continuous forces. Each gives a change of momentum, so that a small one is not rounded away on its own in f32.
import { type PicSetup, SI } from "../../../dsl/mod.ts";
import type { Real } from "../../ir/expr.ts";
import type { Vec3 } from "../../ir/vec3.ts";
import { type Field, type LocalFrame, lorentzFactor, turn } from "./kinematics.ts";

/** With h the charge over the mass times half the duration: `impulse` is hE and any other force's half, `twist` is hB. */
export interface Impulses {
  readonly impulse: Vec3;
  readonly twist: Vec3;
}

export interface Pusher {
  change(u: Vec3, impulses: Impulses): Vec3;
  /** The part of the gain in γ that comes from `source`, a part of `impulse`. */
  work(u: Vec3, change: Vec3, impulse: Vec3, source: Vec3): Real;
}

/** The velocity whose product with the step from `from` to `to` is the gain in γ. */
function meanVelocity(from: Vec3, to: Vec3): Vec3 {
  return from.add(to).scale(lorentzFactor(from).add(lorentzFactor(to)).inverse());
}

/** γ of the momentum p that solves p = u + p × twist/γ. */
function implicitGamma(u: Vec3, twist: Vec3): Real {
  const half = u.squared().add(1).sub(twist.squared()).mul(0.5);
  const product = twist.squared().add(u.dot(twist).square());
  // The root of g² − 2 half g − product, in the form that does not cancel.
  const larger = half.abs().add(half.square().add(product).sqrt());
  return half.lt(0).select(product.div(larger), larger).sqrt();
}

/** Half the impulse, a rotation at the Lorentz factor that `gammaOf` gives, and the other half. */
function rotating(gammaOf: (middle: Vec3, twist: Vec3) => Real): Pusher["change"] {
  return (u, { impulse, twist }) => {
    const middle = u.add(impulse);
    return turn(middle, twist.scale(gammaOf(middle, twist).inverse())).add(impulse.add(impulse));
  };
}

/** In a push that rotates, only the two half impulses change γ. */
function workOfHalves(u: Vec3, change: Vec3, impulse: Vec3, source: Vec3): Real {
  const after = u.add(change);
  return source.dot(meanVelocity(u, u.add(impulse)).add(meanVelocity(after.sub(impulse), after)));
}

/** Vay, Phys. Plasmas 15, 056701 (2008): the magnetic force takes the mean of the old and the new velocity. */
function vayChange(u: Vec3, { impulse, twist }: Impulses): Vec3 {
  const explicit = impulse.add(impulse).add(u.cross(twist).scale(lorentzFactor(u).inverse()));
  const ahead = u.add(explicit);
  // The solution of p = ahead + p × t lies halfway between `ahead` and its rotation by t.
  return explicit.add(turn(ahead, twist.scale(implicitGamma(ahead, twist).inverse())).scale(0.5));
}

/** Higuera and Cary, Phys. Plasmas 24, 052104 (2017), rotate at the γ of the mean momentum. */
export const PUSHERS: Readonly<Record<PicSetup["pusher"], Pusher>> = {
  boris: { change: rotating(lorentzFactor), work: workOfHalves },
  higuera_cary: { change: rotating(implicitGamma), work: workOfHalves },
  vay: { change: vayChange, work: (u, change, _, source) => source.dot(meanVelocity(u, u.add(change))).mul(2) },
};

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
