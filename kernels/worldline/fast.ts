// The fast path: a potential that varies along one axis. The other three coordinates are Gaussian, and their average of
// exp(−i∮a·dx) is D = exp(−T Var a). A real photon that moves across that axis turns w into exp(c), with
// c = 2T ∫ k·(a − mean a) du along the loop.
import { type Real, real, TINY } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import { AlignedSpin } from "./aligned_spin.ts";
import { addVector, extrapolation, getVector, hostDirection, type Item, type Level, setVector } from "./item.ts";
import { spinorLagrangian } from "./lagrangian.ts";
import { TIME_AXIS } from "./methods.ts";
import { addCurrent, addWave, currentIn, freeTrace, Photon, vertices } from "./photon.ts";
import { expRest, hyperbolic } from "./series.ts";
import type { Tally } from "./tally.ts";

/** The bias of the trapezoid rule starts at 1/N². */
const WEIGHTS = extrapolation([4 / 3, -1 / 3]);

/** The largest exponent that the precision holds, with some room. */
const RANGE = TINY.log().mul(-2).sub(5);

function meanOf(level: Level, name: string): Vec3 {
  const sums = level.tally((tally, kept) => addVector(tally, name, getVector(kept, name)));
  return getVector(sums, name).scale(level.share).map((part) => level.builder.settle(part));
}

function lagrangian(item: Item, level: Level): Real {
  const { time, centralField, potential, setup } = item;
  const variance = (name: string): Real => {
    const mean = meanOf(level, name);
    const sums = level.tally((tally, kept) => tally.add("squares", getVector(kept, name).sub(mean).squared()));
    return sums.get("squares").mul(level.share);
  };
  const exponent = time.mul(variance("a"));
  // The loop's own counterterm is the same exponent in the field at its centre.
  const counterterm = potential.isUniform ? exponent : time.square().mul(centralField.squared()).mul(variance("y"));
  const scalar = expRest(exponent.neg()).add(potential.isUniform ? 0 : counterterm.sub(exponent));
  if (setup.matter === "scalar") return scalar;
  const direction = hostDirection(centralField);
  const field = potential.isUniform ? centralField : meanOf(level, "b");
  const phase = { whole: exponent.neg().exp(), excess: expRest(exponent.neg()).sub(exponent) };
  return spinorLagrangian(level.builder, time, scalar, phase, field.dot(direction), centralField.dot(direction));
}

/** Sums over the loop: the wave, the current along the sampled axis, and the mean current that `a` drives across it. */
function photonSums(item: Item, level: Level, photon: Photon, sideways: Vec3, spin?: AlignedSpin): Tally {
  const [axis] = item.shape.sampled;
  // Where `a` keeps one direction, that current is a total derivative.
  const turns = item.potential.components.length > 1 && !item.potential.isUniform;
  const mean = meanOf(level, "a");
  const rate = photon.k.scale(item.time.mul(level.share).mul(2)).map((part) => level.builder.settle(part));
  return level.tally((tally, kept, point, builder) => {
    const a = getVector(kept, "a").sub(mean);
    tally.add("squares", a.squared());
    tally.add("c", a.dot(rate));
    const { up, down, even } = hyperbolic(builder, tally.get("c"));
    const wave = { up: new Complex(up), down: new Complex(down), even };
    addWave(tally, wave);
    if (photon.e.parts[axis].value !== 0) {
      const [here, next] = [point, point.add(level.stride)].map((at) => item.point(builder, at)[axis]);
      addCurrent(tally, "current", wave, next.sub(here));
    }
    const drive = turns ? a.dot(sideways) : real(0);
    if (drive.value !== 0) {
      // c belongs to links and a to points, so each point takes both of its links.
      const both = { up: new Complex(up.add(tally.get("up"))), down: new Complex(down.add(tally.get("down"))) };
      addCurrent(tally, "drift", both, drive);
      tally.set("up", up);
      tally.set("down", down);
    }
    spin?.visit(builder, tally, getVector(kept, "b"), wave);
  });
}

function polarization(item: Item, level: Level): Real {
  const { time, root, centralField, potential, setup, shape } = item;
  const photon = new Photon(shape);
  const [axis] = shape.sampled;
  const sideways = photon.e.map((part, k) => k === axis ? real(0) : part);
  const direction = hostDirection(centralField);
  const spin = setup.matter === "spinor"
    ? new AlignedSpin(level, time, direction, potential.isUniform ? centralField.dot(direction) : undefined)
    : undefined;
  const sums = photonSums(item, level, photon, sideways, spin);

  const along = currentIn(sums, "current", new Complex(root.mul(photon.e.parts[axis])));
  const drift = currentIn(sums, "drift", new Complex(0, time.mul(level.share).neg()));
  const current = { up: along.up.add(drift.up), down: along.down.add(drift.down) };
  const both = vertices(sums, level.share, current, time.mul(sideways.squared().mul(2)));
  const terms = spin?.terms(sums, photon, both);
  const trace = terms
    ? freeTrace(photon, time, both).mul(terms.excess.add(1)).add(terms.even).add(terms.odd.re).mul(2)
    : both.currents.re;
  const exponent = time.mul(sums.get("squares")).mul(level.share);
  // c spans at most ω √(T · T Var a). Where that could overflow, D exp(−T) is smaller still, and the loop counts as 0.
  const growth = time.mul(exponent).sqrt().mul(photon.momentum[TIME_AXIS]).add(terms?.whole.abs().mul(2) ?? 0);
  return growth.gt(RANGE).select(0, trace.mul(exponent.neg().exp()));
}

export function writeFast(item: Item): void {
  const isLagrangian = item.shape.quantity === "lagrangian";
  item.survey((kept, { y, a, b }) => {
    setVector(kept, "a", a);
    if (item.setup.matter === "spinor") setVector(kept, "b", b);
    if (isLagrangian && !item.potential.isUniform) setVector(kept, "y", new Vec3(y.slice(0, 3)));
  });
  item.integrate(WEIGHTS, (level) => ({ value: (isLagrangian ? lagrangian : polarization)(item, level) }));
}
