// The spin factor in a field whose direction turns: the ordered product U of exp(τ σ·b) over the links, with τ = T/N,
// and its parts V₊, V₋ and V₊₋ that hold σ·β w, σ·β/w, or both. The trace with two photons is
//   Y = ½ tr[−J₊J₋ U − τ J₊V₋ + τ J₋V₊ + τ² V₊₋].
// Each matrix is carried less its value without a field, so that a weak field keeps its digits.
import { type Real, real, TINY } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import type { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import { addVector, getVector, type Level } from "./item.ts";
import { type Photon, type Vertices, waveIn } from "./photon.ts";
import { hyperbolic } from "./series.ts";
import { type Tally, tallyOver } from "./tally.ts";

/** The coefficients of 1, σx, σy and σz. */
type Matrix = readonly Complex[];

function matrixOf(scalar: Complex, factor: Complex = new Complex(0), vector?: Vec3): Matrix {
  return [scalar, ...[0, 1, 2].map((axis) => factor.scale(vector?.parts[axis] ?? 0))];
}

function plus(...terms: Matrix[]): Matrix {
  return terms.reduce((a, b) => a.map((part, k) => part.add(b[k])));
}

function scaled(matrix: Matrix, factor: Complex): Matrix {
  return matrix.map((part) => part.mul(factor));
}

/** `matrix` × (scalar + σ·vector). */
function times([s, ...v]: Matrix, scalar: Real, { parts: r }: Vec3): Matrix {
  return [
    v.reduce((sum, part, k) => sum.add(part.scale(r[k])), s.scale(scalar)),
    ...v.map((part, k) => {
      const [m, n] = [(k + 1) % 3, (k + 2) % 3];
      return part.scale(scalar).add(s.scale(r[k])).add(v[m].scale(r[n]).sub(v[n].scale(r[m])).timesI());
    }),
  ];
}

function matrixIn(tally: Tally, name: string): Matrix {
  return [0, 1, 2, 3].map((k) => tally.complex(`${name}${k}`));
}

/** Gives what takes the matrix `name` over one link, from its two parts: that which the field makes, and the rest. */
function link(builder: Builder, tally: Tally, turn: Vec3): (name: string, own: Matrix, free: Matrix) => void {
  const angle = turn.norm().max(TINY);
  const { up, down, even } = hyperbolic(builder, angle);
  const axis = turn.scale(up.sub(down).mul(0.5).div(angle));
  return (name, own, free) =>
    plus(own, times(plus(own, free), even, axis)).forEach((part, k) => tally.setComplex(`${name}${k}`, part));
}

/** ½ tr U − 1. */
export function turningSpinFactor(level: Level, time: Real): Complex {
  const step = level.builder.settle(time.mul(level.share));
  return level.tally((tally, kept, _, builder) =>
    link(builder, tally, getVector(kept, "b").scale(step))("u", matrixIn(tally, "u"), matrixOf(Complex.ONE))
  ).complex("u0");
}

function orderedProducts(level: Level, step: Real, beta: Vec3): Tally {
  const none = new Complex(0);
  return level.tally((tally, kept, _, builder) => {
    const wave = waveIn(kept);
    const [w, inverse] = [wave.up.add(Complex.ONE), wave.down.add(Complex.ONE)];
    const [u, up, down, both] = ["u", "up", "down", "both"].map((name) => matrixIn(tally, name));
    tally.addComplex("w", w);
    tally.addComplex("inverse", inverse);
    const [sum, inverseSum] = [tally.complex("w"), tally.complex("inverse")];
    const turn = getVector(kept, "b").scale(step);
    addVector(tally, "turn", turn);

    const advance = link(builder, tally, turn);
    const inserted = times(u, real(0), beta);
    const second = times(plus(scaled(up, inverse), scaled(down, w), inserted), real(0), beta);
    advance("both", plus(both, second), matrixOf(sum.mul(inverseSum).scale(beta.squared())));
    advance("up", plus(up, scaled(inserted, w)), matrixOf(none, sum, beta));
    advance("down", plus(down, scaled(inserted, inverse)), matrixOf(none, inverseSum, beta));
    advance("u", u, matrixOf(Complex.ONE));
  });
}

/**
 * Y less its value without a field, averaged over the two signs in β. The real part of the term that is linear in the
 * field is left out: it changes sign with the direction of Euclidean time, so it is pure noise.
 */
export function turningTrace(level: Level, time: Real, photon: Photon, { current, currents, skew }: Vertices): Complex {
  const step = level.builder.settle(time.mul(level.share));
  return tallyOver(level.builder, 2, (total, part, builder) => {
    const isMagnetic = part.eq(0);
    const beta = photon.magnetic.where(isMagnetic, photon.electric);
    const products = orderedProducts(level.within(builder), step, beta);
    const trace = (name: string): Complex => products.complex(`${name}0`);
    const noise = new Complex(skew.re.mul(time).mul(beta.dot(getVector(products, "turn"))));
    const single = current.down.mul(trace("up")).sub(current.up.mul(trace("down"))).scale(step).add(noise);
    total.addComplex("trace", single.sub(currents.mul(trace("u"))).scale(isMagnetic.select(1, 0)));
    total.addComplex("trace", trace("both").scale(step.square().mul(isMagnetic.select(1, photon.signature))));
  }).complex("trace");
}
