import { call, type Int, type Real, real, sum } from "../../ir/expr.ts";
import type { Builder } from "../../ir/routine.ts";
import { Vec3 } from "../../ir/vec3.ts";
import { exponential, normal, uniform, type Words } from "../../math/random.ts";
import { lorentzFactor, momentumOf } from "./kinematics.ts";

/** Each try succeeds with probability 0.7 or more, so all of them fail less often than 1 in 10^16. */
const TRIES = 32;

/**
 * A kinetic energy from the Maxwell-Jüttner distribution, (1 + ε) √(ε (2 + ε)) e^{−ε/θ}, at any θ = kT/mc².
 * Putting √2 + √ε for √(2 + ε) gives a bound that is a sum of four gamma distributions, of shapes 3/2 to 3.
 */
function drawEnergy(builder: Builder, theta: Real, draw: (index: Int) => Words): Real {
  const root = theta.sqrt();
  const weights = [real(Math.sqrt(Math.PI / 2)), root, theta.mul(1.5 * Math.sqrt(Math.PI / 2)), theta.mul(root).mul(2)];
  const [{ energy }] = builder.repeat(theta.gt(0), TRIES, { energy: real(0) }, (_, turn) => {
    const [[choice, verdict], [first, second], third] = [2, 3, 4].map((k) => draw(turn.mul(3).add(k)));
    const pick = uniform(choice).mul(sum(weights));
    const [isPast1, isPast2, isPast3] = [1, 2, 3].map((count) => pick.gt(sum(weights.slice(0, count))));
    const halfShape = normal(third).square().mul(0.5);
    const last = isPast3.select(exponential(third[0]), isPast1.and(isPast2.not()).select(0, halfShape));
    const energy = exponential(first).add(isPast1.select(exponential(second), 0)).add(last).mul(theta);
    return [{ energy }, uniform(verdict).mul(energy.sqrt().add(Math.SQRT2)).gt(energy.add(2).sqrt())];
  });
  return energy;
}

function drawDirection(words: Words): Vec3 {
  const [polar, azimuth] = words.map(uniform);
  const [cosine, angle] = [polar.mul(2).sub(1), azimuth.mul(2 * Math.PI)];
  const sine = real(1).sub(cosine.square()).sqrt();
  return new Vec3([sine.mul(call("cos", angle)), sine.mul(call("sin", angle)), cosine]);
}

/** Without a mass the distribution is k² e^{−k/θ}, which is that of a sum of three exponential draws. */
export function drawThermalPhoton(theta: Real, draw: (index: number) => Words): Vec3 {
  const words = [...draw(1), draw(2)[0]];
  return drawDirection(draw(0)).scale(sum(words.map(exponential)).mul(theta));
}

/**
 * A momentum from a Maxwell-Jüttner distribution that drifts with the momentum `drift`. A plain boost would give the
 * wrong density in the laboratory; flipping some particles first corrects it (Zenitani, Phys. Plasmas 22, 042116 (2015)).
 *
 * @param draw Independent random words for each index.
 */
export function drawThermalMomentum(
  builder: Builder,
  theta: Real,
  drift: Vec3,
  draw: (index: Int | number) => Words,
): Vec3 {
  const energy = drawEnergy(builder, theta, draw);
  const atRest = drawDirection(draw(0)).scale(momentumOf(energy));
  if (drift.isZero) return atRest;

  const [gamma, driftGamma] = [energy.add(1), lorentzFactor(drift)];
  const flips = atRest.dot(drift).neg().gt(uniform(draw(1)[0]).mul(gamma).mul(driftGamma));
  const u = atRest.scale(flips.select(-1, 1));
  return u.add(drift.scale(gamma.add(u.dot(drift).div(driftGamma.add(1)))));
}
