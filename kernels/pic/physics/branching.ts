// When an event happens to a particle whose rate depends on its polarization. It is exact for any length of step.
// The particle is a mixture of two states, along and against one axis, each of which decays at a rate of its own.
import { SI } from "../../../dsl/mod.ts";
import { call, type Int, type Mask, type Real, real, TINY } from "../../ir/expr.ts";
import type { Vec3 } from "../../ir/vec3.ts";
import { exponential, uniform, type Words } from "../../math/random.ts";
import type { LocalFrame } from "./kinematics.ts";

/** For a polarization p along `axis`, events come at the rate `plain − p polarized`. */
export interface Rates {
  readonly plain: Real;
  readonly polarized: Real;
  readonly axis: Vec3;
}

/** C0 χ/(ξ energy), with C0 = α/(√3 π): the factor before every rate of the locally constant field approximation. */
export function rateScale({ strength, energy }: LocalFrame): Real {
  return strength.div(energy.max(TINY)).mul(SI.alpha / (Math.sqrt(3) * Math.PI));
}

/** The polarization after `time` without an event. The longer-lived state gains, so waiting polarizes too. */
export function survive(polarization: Vec3, { polarized, axis }: Rates, time: Real): Vec3 {
  const p = polarization.dot(axis);
  // With k = exp(−polarized time): `fading` is 1 − k, and `lost` is (1 − k²)(1 − p)/2.
  const fading = chanceWithin(polarized.mul(time));
  const lost = fading.mul(real(2).sub(fading)).mul(real(1).sub(p)).mul(0.5);
  const change = polarization.sub(axis.scale(p)).scale(lost.sub(fading)).add(axis.scale(lost.mul(p.add(1))));
  return polarization.add(change.scale(real(1).sub(lost).inverse()));
}

/** False only where {@link wait} is sure to find no event in one step. It takes no logarithm. */
export function mayHappen({ plain, polarized }: Rates, [, waiting]: Words): Mask {
  return uniform(waiting).lt(plain.add(polarized));
}

export interface Waiting {
  /** Whether an event ended the wait, and whether it was the state along the axis that decayed. */
  readonly happens: Mask;
  readonly isAlong: Mask;
  readonly time: Real;
  readonly polarization: Vec3;
}

/** Waits for the next event, but for `timeLeft` at most. */
export function wait(polarization: Vec3, rates: Rates, timeLeft: Real, [branch, waiting]: Words): Waiting {
  const isAlong = uniform(branch).lt(polarization.dot(rates.axis).add(1).mul(0.5));
  const rate = rates.plain.sub(isAlong.select(rates.polarized, rates.polarized.neg())).named("rate");
  const depth = exponential(waiting);
  const happens = depth.lt(rate.mul(timeLeft)).named("happens");
  const time = happens.select(depth.div(rate.max(TINY)), timeLeft).named("waited");
  return { happens, isAlong, time, polarization: survive(polarization, rates, time) };
}

/** The chance of an event within `depth`, a rate times a time. */
function chanceWithin(depth: Real): Real {
  return call("expm1", depth.neg()).neg();
}

/**
 * As {@link wait}, but an event is up to `boost` times as likely, and takes only the `share` of the particle's weight
 * that makes up for that. Its time and its state are drawn from those of true events.
 */
export function waitBoosted(
  polarization: Vec3,
  rates: Rates,
  timeLeft: Real,
  boost: Real,
  [branch, waiting]: Words,
): Waiting & { readonly share: Real } {
  const along = polarization.dot(rates.axis).add(1).mul(0.5);
  const [slow, fast] = [rates.plain.sub(rates.polarized), rates.plain.add(rates.polarized)];
  const [ifAlong, ifAgainst] = [slow, fast].map((rate) => chanceWithin(rate.mul(timeLeft)));
  const chance = along.mul(ifAlong).add(real(1).sub(along).mul(ifAgainst)).named("chance");
  const share = chance.max(boost.inverse());
  const luck = uniform(waiting).mul(share);
  const isAlong = uniform(branch).mul(chance).lt(along.mul(ifAlong));
  const quantile = luck.div(chance.max(TINY)).min(1 - 2 ** -24).mul(isAlong.select(ifAlong, ifAgainst));
  const time = call("log1p", quantile.neg()).neg().div(isAlong.select(slow, fast).max(TINY));
  return { happens: luck.lt(chance), isAlong, time, share, polarization: survive(polarization, rates, time) };
}

/** A pure state whose mean is `polarization`. No polarization at all collapses along `otherwise`. */
export function collapse(polarization: Vec3, otherwise: Vec3, word: Int): Vec3 {
  const degree = polarization.norm();
  const sign = uniform(word).lt(degree.add(1).mul(0.5)).select(1, -1);
  return polarization.direction().where(degree.gt(TINY), otherwise).scale(sign);
}
