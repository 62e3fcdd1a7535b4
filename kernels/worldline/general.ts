// The general path: loops in every coordinate that the potential or the photon needs, with the Wilson loop exp(−iφ),
// φ = ∮ a·dx. Integrals along the loop use the trapezoid rule, so that all levels share the values at the points.
// Each loop is taken together with its reverse and its mirror image in time, which leaves only the terms written here.
import { type Int, type Real, real, sum } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import { AlignedSpin } from "./aligned_spin.ts";
import { addVector, extrapolation, getVector, hostDirection, type Item, type Level, setVector } from "./item.ts";
import { scalarLagrangian, spinorLagrangian } from "./lagrangian.ts";
import { TIME_AXIS } from "./methods.ts";
import {
  addCurrent,
  addWave,
  currentIn,
  freeTrace,
  Photon,
  type Vertices,
  vertices,
  type Wave,
  waveIn,
} from "./photon.ts";
import { circular, hyperbolic } from "./series.ts";
import type { Tally } from "./tally.ts";
import { turningSpinFactor, turningTrace } from "./turning_spin.ts";

/** The bias is a series in 1/N. */
const WEIGHTS = extrapolation([8 / 3, -2, 1 / 3]);

function dot(a: readonly Real[], b: readonly Real[]): Real {
  return sum(a.map((part, axis) => part.mul(b[axis])));
}

/** A real photon's time makes w grow where a Euclidean one's turns it. */
function waveAt({ builder, root }: Item, photon: Photon, y: readonly Real[]): Wave {
  const turn = circular(builder, root.mul(dot(photon.isReal ? photon.k.parts : photon.momentum, y)));
  const growth = photon.isReal
    ? hyperbolic(builder, root.mul(y[TIME_AXIS].mul(photon.momentum[TIME_AXIS].neg())))
    : { up: real(0), down: real(0), even: real(0) };
  const turned = (excess: Real): Real => excess.mul(turn.even.add(1)).add(turn.even);
  return {
    up: new Complex(turned(growth.up), growth.up.add(1).mul(turn.odd)),
    down: new Complex(turned(growth.down), growth.down.add(1).mul(turn.odd).neg()),
    even: turned(growth.even),
  };
}

/** Twice the share of the loop that belongs to a point: the step from the point before it to the point after. */
function chord(item: Item, builder: Builder, { stride }: Level, point: Int): Real[] {
  const [before, after] = [point.sub(stride), point.add(stride)].map((at) => item.point(builder, at));
  return after.map((part, axis) => part.sub(before[axis]));
}

/** The loop in one field: the script's, or the uniform one of the control variate. */
interface Background {
  readonly flux: Real;
  readonly isCentral: boolean;
}

/** The sums along the loop that need no spin. */
function loopSums(item: Item, level: Level, photon?: Photon): Tally {
  return level.tally((tally, kept, point, builder) => {
    const step = chord(item, builder, level, point);
    tally.add("flux", dot(getVector(kept, "a").parts, step));
    tally.add("central", dot(getVector(kept, "central").parts, step));
    if (!photon) return;
    const link = dot(photon.polarization, step);
    // Only spin, and a polarization that is integrated out, see the mean of the wave.
    if (item.setup.matter === "spinor" || idlePart(item, photon).value !== 0) addWave(tally, waveIn(kept));
    addCurrent(tally, "current", waveIn(kept), link);
    if (samplesVacuum(item)) tally.add("area", link.mul(dot(photon.momentum, item.point(builder, point))));
  });
}

function backgrounds(item: Item, sums: Tally): { own: Background; central: Background } {
  return {
    own: { flux: sums.get("flux").mul(item.root).mul(0.5), isCentral: item.potential.isUniform },
    central: { flux: sums.get("central").mul(item.time).mul(0.25), isCentral: true },
  };
}

function isTurning({ potential }: Item, { isCentral }: Background): boolean {
  return !isCentral && potential.fieldComponents.length > 1;
}

function lagrangian(item: Item, level: Level, background: Background, centralFlux: Real): Real {
  const { time, centralField, setup } = item;
  const scalar = scalarLagrangian(level.builder, background.isCentral ? centralFlux : background.flux, centralFlux);
  if (setup.matter === "scalar") return scalar;
  const { even, odd } = circular(level.builder, background.flux);
  if (isTurning(item, background)) {
    const spin = turningSpinFactor(level, time).mul(new Complex(even.add(1), odd.neg())).re;
    return scalar.add(spin).sub(time.square().mul(centralField.squared().mul(0.5))).mul(-2);
  }
  const direction = hostDirection(centralField);
  const field = background.isCentral ? centralField : getVector(
    level.tally((tally, kept) => addVector(tally, "b", getVector(kept, "b"))),
    "b",
  ).scale(level.share);
  const wilson = { whole: even.add(1), excess: even };
  return spinorLagrangian(level.builder, time, scalar, wilson, field.dot(direction), centralField.dot(direction));
}

/** Whether the loops give the part of Π that needs no field, which otherwise is a closed form. */
function samplesVacuum({ setup, shape }: Item): boolean {
  return shape.quantity === "polarization_tensor" && !setup.controlVariate;
}

/** The square of the polarization along the coordinates that are integrated out. */
function idlePart({ shape }: Item, photon: Photon): Real {
  return sum(photon.polarization.map((part, axis) => shape.sampled.includes(axis) ? real(0) : part.square()));
}

function verticesOf(item: Item, level: Level, photon: Photon, sums: Tally): Vertices {
  const current = currentIn(sums, "current", new Complex(item.root.mul(0.5)));
  return vertices(sums, level.share, current, item.time.mul(idlePart(item, photon).mul(2)));
}

/** The integrand of Π without a field, less its term in k² on the same loop. */
function vacuum({ time, setup }: Item, photon: Photon, { currents, overlap }: Vertices, sums: Tally): Real {
  const scalar = currents.re.sub(time.mul(sums.get("area")).mul(0.5).square());
  return setup.matter === "scalar" ? scalar : time.square().mul(photon.spinCoupling).mul(overlap.re).sub(scalar).mul(2);
}

/** The integrand of Π, less that of the same loop without a field. */
function polarization(item: Item, level: Level, background: Background, photon: Photon, both: Vertices): Real {
  const { time, centralField, setup } = item;
  const { even, odd: sin } = circular(level.builder, background.flux);
  if (setup.matter === "scalar") return both.currents.re.mul(even);
  const [free, cos] = [freeTrace(photon, time, both), even.add(1)];
  if (isTurning(item, background)) {
    return free.mul(even).add(turningTrace(level, time, photon, both).mul(new Complex(cos, sin.neg())).re).mul(2);
  }
  const direction = hostDirection(centralField);
  const spin = new AlignedSpin(level, time, direction, background.isCentral ? centralField.dot(direction) : undefined);
  const sums = level.tally((tally, kept, _, builder) => spin.visit(builder, tally, getVector(kept, "b"), waveIn(kept)));
  const terms = spin.terms(sums, photon, both);
  return free.mul(even).add(cos.mul(free.mul(terms.excess).add(terms.even))).add(sin.mul(terms.odd.im)).mul(2);
}

export function writeGeneral(item: Item): void {
  const { setup, shape, centralField } = item;
  const photon = shape.quantity === "lagrangian" ? undefined : new Photon(shape);
  item.survey((kept, { y, a, b }) => {
    setVector(kept, "a", a);
    if (setup.controlVariate || !photon) setVector(kept, "central", centralField.cross(new Vec3(y.slice(0, 3))));
    if (setup.matter === "spinor") setVector(kept, "b", b);
    if (photon) addWave(kept, waveAt(item, photon, y));
  });
  item.integrate(WEIGHTS, (level) => {
    const sums = loopSums(item, level, photon);
    const { own, central } = backgrounds(item, sums);
    let integrand = (background: Background): Real => lagrangian(item, level, background, central.flux);
    let fieldless = real(0);
    if (photon) {
      const both = verticesOf(item, level, photon, sums);
      integrand = (background) => polarization(item, level, background, photon, both);
      if (samplesVacuum(item)) fieldless = vacuum(item, photon, both, sums);
    }
    return { value: integrand(own).add(fieldless), control: setup.controlVariate ? integrand(central) : undefined };
  });
}
