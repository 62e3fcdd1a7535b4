// The algebra of Dirac spinors, with ħ = m = c = 1. Two components have α = (σx, σy) and β = σz. Four are in the Dirac
// representation: α = σx ⊗ σ and β = σz ⊗ 1. Thaller, The Dirac Equation (Springer, 1992), chapter 1.
import { call, type Real, real, type RealLike, sum } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";

export type Spinor = readonly Complex[];

const UNIT_VECTORS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((parts) => new Vec3(parts));

export function add(a: Spinor, b: Spinor): Complex[] {
  return a.map((part, k) => part.add(b[k]));
}

export function scale(psi: Spinor, factor: RealLike): Complex[] {
  return psi.map((part) => part.scale(factor));
}

/** Re a†b. */
export function overlap(a: Spinor, b: Spinor): Real {
  return sum(a.map(({ re, im }, k) => re.mul(b[k].re).add(im.mul(b[k].im))));
}

export function weight(psi: Spinor): Real {
  return overlap(psi, psi);
}

/** σ·v on two components. */
function sigma({ parts: [x, y, z] }: Vec3, [up, down]: Spinor): Complex[] {
  const across = new Complex(x, y);
  return [down.mulConjugate(across).add(up.scale(z)), up.mul(across).sub(down.scale(z))];
}

/** α·v ψ. */
export function alpha(v: Vec3, psi: Spinor): Complex[] {
  if (psi.length === 2) return sigma(new Vec3([v.parts[0], v.parts[1], 0]), psi);
  return [...sigma(v, psi.slice(2)), ...sigma(v, psi.slice(0, 2))];
}

function beta(psi: Spinor): Complex[] {
  return psi.map((part, k) => 2 * k < psi.length ? part : part.neg());
}

/** ψ†αψ. */
export function current(psi: Spinor): Vec3 {
  return new Vec3(UNIT_VECTORS.map((axis) => overlap(psi, alpha(axis, psi))));
}

/** ψ†Σψ. Two components are the first and last of four, so their spin lies along z. */
export function spin(psi: Spinor): Vec3 {
  const halves = psi.length === 2 ? [[psi[0], Complex.ZERO], [Complex.ZERO, psi[1]]] : [psi.slice(0, 2), psi.slice(2)];
  return new Vec3(UNIT_VECTORS.map((axis) => sum(halves.map((half) => overlap(half, sigma(axis, half))))));
}

function energyOf(p: Vec3): Real {
  return p.squared().add(1).sqrt();
}

/** H₀ψ = (α·p + β)ψ. */
export function freeHamiltonian(p: Vec3, psi: Spinor): Complex[] {
  return add(alpha(p, psi), beta(psi));
}

/** cos Eτ and sin(Eτ)/E. */
export function driftFactors(p: Vec3, span: Real): [Real, Real] {
  const energy = energyOf(p);
  const { re, im } = Complex.turn(energy.mul(span));
  return [re, im.div(energy)];
}

/** exp(−iH₀τ)ψ = (cos Eτ − i H₀ sin(Eτ)/E)ψ. */
export function drift(p: Vec3, [cos, sinc]: readonly Real[], psi: Spinor): Complex[] {
  const turned = freeHamiltonian(p, psi);
  return psi.map((part, k) => part.scale(cos).add(turned[k].scale(sinc).overI()));
}

/** The part of ψ whose energy has this sign: (1 ± H₀/E)ψ/2. */
export function project(p: Vec3, sign: RealLike, psi: Spinor): Complex[] {
  return scale(add(psi, scale(freeHamiltonian(p, psi), real(sign).div(energyOf(p)))), 0.5);
}

function boost(p: Vec3, psi: Spinor, mixed: Spinor): Complex[] {
  const energy = energyOf(p);
  return scale(add(scale(psi, energy.add(1)), mixed), energy.mul(energy.add(1)).mul(2).sqrt().inverse());
}

/** The plane wave that is `rest` at p = 0. Upper components give positive energy, and lower ones negative. */
export function planeWave(p: Vec3, rest: Spinor): Complex[] {
  return boost(p, rest, alpha(p, beta(rest)));
}

/** Undoes `planeWave`: Foldy and Wouthuysen, Phys. Rev. 78, 29 (1950). */
export function toRestFrame(p: Vec3, psi: Spinor): Complex[] {
  return boost(p, psi, beta(alpha(p, psi)));
}

/** The rest spinor of positive energy whose spin points along `direction`. */
export function restSpinor(direction: Vec3, components: number): Complex[] {
  if (components === 2) return [new Complex(1), Complex.ZERO];
  const [x, y, z] = direction.parts;
  const half = Complex.turn(call("atan2", x.square().add(y.square()).sqrt(), z).div(2));
  return [new Complex(half.re), Complex.turn(call("atan2", y, x)).scale(half.im), Complex.ZERO, Complex.ZERO];
}
