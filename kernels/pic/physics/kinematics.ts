// Units throughout this folder: time in steps dt, length in c dt, momentum u in the particle's own mc (m_e c for a
// photon), and E and cB in m_e c/(e dt). `quantum` is ξ = ħ/(m_e c² dt), the field unit over the critical field.
import { type Real, real, TINY } from "../../ir/expr.ts";
import { Vec3 } from "../../ir/vec3.ts";

export interface Field {
  readonly E: Vec3;
  readonly B: Vec3;
}

export function lorentzFactor(u: Vec3): Real {
  return u.squared().add(1).sqrt().named("gamma");
}

/** γ − 1, without the cancellation. */
export function kineticEnergy(u: Vec3): Real {
  return u.squared().div(lorentzFactor(u).add(1));
}

/** |u| for this γ − 1. */
export function momentumOf(kinetic: Real): Real {
  return kinetic.mul(kinetic.add(2)).sqrt();
}

/** What γ gains when `u` changes by `change`, without the cancellation. */
export function energyGain(u: Vec3, change: Vec3): Real {
  const after = u.add(change);
  return change.dot(u.add(after)).div(lorentzFactor(u).add(lorentzFactor(after)));
}

/** What a rotation adds to `x`. The axis is along `t`, whose length is the tangent of half the angle. */
export function turn(x: Vec3, t: Vec3): Vec3 {
  return x.add(x.cross(t)).cross(t).scale(real(2).div(t.squared().add(1)));
}

/** What a particle sees of a field: the axes of emission, and the quantum parameter. */
export interface LocalFrame {
  /** γ of a lepton, or ω of a photon. */
  readonly energy: Real;
  /** Along the motion, along the transverse force, and n × a. An axis that is not defined is zero. */
  readonly n: Vec3;
  readonly a: Vec3;
  readonly b: Vec3;
  /** χ/ξ: the field in the rest frame. */
  readonly strength: Real;
  readonly chi: Real;
}

/**
 * The frame of a massive particle whose charge has this `sign`.
 *
 * χ is as in Ritus, J. Sov. Laser Res. 6, 497 (1985), but split into parts across and along the motion: the textbook
 * difference of squares loses every digit in f32.
 */
export function leptonFrame(u: Vec3, { E, B }: Field, sign: number, quantum: Real): LocalFrame {
  const energy = lorentzFactor(u);
  const n = u.direction().named("n");
  const along = n.dot(E);
  const force = E.sub(n.scale(along)).scale(energy).add(u.cross(B)).named("force");
  const a = force.scale(sign).direction().named("a");
  const strength = force.squared().add(along.square()).sqrt();
  return { energy, n, a, b: n.cross(a).named("b"), strength, chi: strength.mul(quantum).named("chi") };
}

export function photonFrame(k: Vec3, { E, B }: Field, quantum: Real): LocalFrame {
  const energy = k.norm().named("omega");
  const n = k.direction().named("n");
  const force = E.sub(n.scale(n.dot(E))).add(n.cross(B)).named("force");
  const a = force.direction().named("a");
  const strength = force.norm().mul(energy);
  return { energy, n, a, b: n.cross(a).named("b"), strength, chi: strength.mul(quantum).named("chi") };
}

/** The vector with these components along a, b and n. */
export function fromFrame({ a, b, n }: LocalFrame, { parts }: Vec3): Vec3 {
  return a.scale(parts[0]).add(b.scale(parts[1])).add(n.scale(parts[2]));
}

/** Within this angle a direction counts as along y, in either precision, so that cos(90°) is 0. */
const ALONG_Y = 2 ** -30;

/**
 * The Stokes vector of light along `n` that is linearly polarized along `a`; zero if `a` is.
 *
 * Photons store their Stokes vector in the basis that users see: e1 is the y axis made perpendicular to n (z, if n is
 * along y), and e2 = n × e1. They fly straight, so that basis never changes and need not be stored.
 */
export function linearAxis(n: Vec3, a: Vec3): Vec3 {
  const [x, y, z] = n.parts;
  const across = x.square().add(z.square());
  const e1 = new Vec3([x.mul(y).neg(), across, z.mul(y).neg()]).direction().where(
    across.gt(ALONG_Y ** 2),
    new Vec3([0, 0, 1]),
  );
  const [c, s] = [e1.dot(a), n.cross(e1).dot(a)];
  const norm = c.square().add(s.square()).max(TINY).inverse();
  return new Vec3([c.mul(s).mul(2).mul(norm), 0, c.square().sub(s.square()).mul(norm)]).named("linear");
}

/** Refers a stored Stokes vector to the axis whose {@link linearAxis} is `axis`. */
export function toFieldBasis({ parts: [xi1, xi2, xi3] }: Vec3, { parts: [S, , C] }: Vec3): Vec3 {
  return new Vec3([xi1.mul(C).sub(xi3.mul(S)), xi2, xi1.mul(S).add(xi3.mul(C))]);
}

export function fromFieldBasis(stokes: Vec3, axis: Vec3): Vec3 {
  return toFieldBasis(stokes, axis.map((part, k) => k === 0 ? part.neg() : part));
}
