// One-loop results in a uniform magnetic field, which are the means of the control variates. Π is in units of κm², and L
// in units of m⁴/16π². The photon obeys k² + Π = 0.
import * as Portable from "../../math/mod.ts";
import type { WorldlinePlan } from "../program/worldline_plan.ts";
import { gaussLegendre, type Node, properTimes, RESOLUTIONS } from "./quadrature.ts";
import { dot, norm, type Vector } from "./vectors.ts";

type Matter = WorldlinePlan["matter"];

export interface Photon {
  /** Four components each. A real photon's last is ω, and stands for iω. The polarization is transverse. */
  readonly momentum: Vector;
  readonly polarization: Vector;
  readonly isReal: boolean;
}

/** A weaker field's Π is scaled from this one's. Its square leaves 1e-7 of the next order, and 9 digits of f64. */
const WEAKEST = 3e-4;

let along: readonly Node[] | undefined;

/** On v = 0..1, crowded towards 1, where a strong field or a hard photon confines the integrand. */
function loopRule(): readonly Node[] {
  return along ??= gaussLegendre(32).map(({ at, weight }) => ({ at: 1 - at * at * at, weight: 3 * at * at * weight }));
}

function integrate(rule: readonly Node[], integrand: (at: number) => number): number {
  return rule.reduce((sum, { at, weight }) => sum + weight * integrand(at), 0);
}

/** The weights hold exp(−T), which must not underflow while the rest of an integrand grows. */
function fineRule(rate: number, decay: number): Node[] {
  return properTimes({ rate, decay, longest: 650 }, RESOLUTIONS.fine);
}

function density(matter: Matter, v: number): number {
  return matter === "scalar" ? v * v : 2 * (1 - v * v);
}

/** ε·Π·ε without a field, renormalized on the mass shell. */
export function vacuumPolarization(matter: Matter, { momentum, polarization, isReal }: Photon): number {
  const square = isReal ? 0 : dot(momentum, momentum);
  return -square * dot(polarization, polarization) *
    integrate(loopRule(), (v) => density(matter, v) * Portable.log1p(square * (1 - v * v) / 4));
}

/**
 * The weights of the three transverse tensors at z = bT, each times z/sinh z, and t = (cosh z − cosh zv)/sinh z.
 * They are written in exp(−z), so that none overflows.
 */
function tensorWeights(matter: Matter, z: number, v: number): Record<"whole" | "along" | "across" | "t", number> {
  const [near, far, whole] = [z * (1 - v), z * (1 + v), 2 * z].map((x) => -Portable.expm1(-x));
  const t = near * far / whole;
  const s = (1 - near) * -Portable.expm1(-2 * z * v) / whole;
  const [overSinh, coth] = [2 * Portable.exp(-z) / whole, 2 / whole - 1];
  if (matter === "scalar") {
    const damping = z * overSinh;
    return { t, whole: damping * v * s, along: damping * v * v, across: damping * (s * s - t * t) };
  }
  const coshShare = (Portable.exp(-z * (1 - v)) + Portable.exp(-z * (1 + v))) / whole;
  return {
    t,
    whole: 2 * z * (coshShare - v * s * coth),
    along: 2 * z * (1 - v * v) * coth,
    across: 4 * z * t * overSinh * overSinh,
  };
}

/**
 * What `field` adds to ε·Π·ε. Along the field means in the plane of the field and time.
 *
 * Tsai, Phys. Rev. D 10, 2699 (1974); Schubert, Nucl. Phys. B 585, 407 (2000).
 */
export function fieldPolarization(
  matter: Matter,
  field: Vector,
  { momentum: k, polarization: e, isReal }: Photon,
): number {
  const strength = norm(field);
  if (strength === 0) return 0;
  const b = Math.max(strength, WEAKEST);
  const [kField, eField] = [dot(field, k) / strength, dot(field, e) / strength];
  const kAcross = Math.max(0, dot(k.slice(0, 3), k) - kField ** 2);
  const kAlong = isReal ? -kAcross : kField ** 2 + k[3] ** 2;
  const [eAlong, mixed] = [eField ** 2 + e[3] ** 2, kField * eField + k[3] * e[3]];
  const tensors = {
    whole: (kAlong + kAcross) * dot(e, e),
    along: kAlong * eAlong - mixed ** 2,
    across: kAcross * (dot(e, e) - eAlong) - mixed ** 2,
  };
  const integrand = (time: number, v: number): number => {
    const { t, whole, along, across } = tensorWeights(matter, b * time, v);
    const free = time * (1 - v * v) / 4;
    const inField = whole * tensors.whole + (along - whole) * tensors.along + (across - whole) * tensors.across;
    return inField * Portable.exp(-kAlong * free - kAcross * t / (2 * b)) -
      tensors.whole * density(matter, v) * Portable.exp(-(kAlong + kAcross) * free);
  };
  const rule = fineRule(b + Math.max(0, kAlong + kAcross) / 4, 1 + Math.min(0, kAlong) / 4);
  return (strength / b) ** 2 * integrate(rule, (time) => integrate(loopRule(), (v) => integrand(time, v)) / time);
}

/** The Taylor series of z/sinh z − 1 + z²/6 and of −2(z coth z − 1 − z²/3), over z⁴. */
const WEAK_LAGRANGIAN: Readonly<Record<Matter, readonly number[]>> = {
  scalar: [7 / 360, -31 / 15120, 127 / 604800],
  spinor: [2 / 45, -4 / 945, 2 / 4725],
};

/** Heisenberg and Euler, Z. Phys. 98, 714 (1936), and Weisskopf's form for scalars. */
export function uniformLagrangian(matter: Matter, strength: number): number {
  const integrand = (z: number): number => {
    if (z < 0.05) return (z * z) ** 2 * WEAK_LAGRANGIAN[matter].reduceRight((sum, term) => sum * z * z + term);
    return matter === "scalar" ? z / Portable.sinh(z) - 1 + z * z / 6 : -2 * (z / Portable.tanh(z) - 1 - z * z / 3);
  };
  return integrate(fineRule(strength, 1), (time) => integrand(strength * time) / (time * time * time));
}
