// The motion of the mean rest-frame spin between emissions.
import { SI } from "../../../dsl/mod.ts";
import type { Real } from "../../ir/expr.ts";
import type { Vec3 } from "../../ir/vec3.ts";
import { rateScale } from "./branching.ts";
import { type Field, type LocalFrame, turn } from "./kinematics.ts";

/** The electron's anomaly in a weak field, to first order in α (Schwinger, Phys. Rev. 73, 416 (1948)). */
export const WEAK_FIELD_ANOMALY = SI.alpha / (2 * Math.PI);

/**
 * Precession by the Thomas-Bargmann-Michel-Telegdi equation, Phys. Rev. Lett. 2, 435 (1959).
 *
 * @param half Charge over mass times half the duration.
 */
export function precessionChange(spin: Vec3, v: Vec3, gamma: Real, { E, B }: Field, anomaly: Real, half: Real): Vec3 {
  const thomas = gamma.add(1).inverse();
  const omega = B.scale(anomaly.add(gamma.inverse()))
    .sub(v.scale(anomaly.mul(gamma).mul(thomas).mul(v.dot(B))))
    .sub(v.cross(E).scale(anomaly.add(thomas)));
  const angle = omega.scale(half).named("half_angle");
  // The rotation needs the tangent of the half angle; this is its series to third order.
  return turn(spin, angle.scale(angle.squared().mul(1 / 3).add(1))).named("precession");
}

/**
 * The mean effect of radiation on spin, dS/dt = −C0/(ξγ) [ψ1 S + ψ2 (S·n) n + ψ3 b] (Wan et al. 2023).
 *
 * @param psi The three integrals over χ³.
 */
export function radiativeSpinChange(spin: Vec3, frame: LocalFrame, psi: readonly Real[], duration: Real): Vec3 {
  const { n, b, chi } = frame;
  const exposure = rateScale(frame).mul(chi.square()).mul(duration);
  const drift = spin.scale(psi[0]).add(n.scale(psi[1].mul(spin.dot(n)))).add(b.scale(psi[2]));
  // The divisor makes the relaxation right to second order, and bounded for any step.
  return drift.scale(exposure.div(exposure.mul(psi[0]).mul(0.5).add(1)).neg());
}
