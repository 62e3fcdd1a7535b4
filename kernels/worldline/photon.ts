// The two photon vertices on a loop. With w = exp(ik·x), they are the currents J± = ∮ ε·dx w^±1, and E± is the mean of
// w^±1 over the loop. Gies and Roessler, Phys. Rev. D 84, 065035 (2011).
import { type Real, real } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "./complex.ts";
import { vectorArgument } from "./item.ts";
import { type Shape, TIME_AXIS } from "./methods.ts";
import type { Tally } from "./tally.ts";

export class Photon {
  /** Of a real photon, the last component is ω, and stands for iω. */
  readonly momentum: readonly Real[];
  readonly polarization: readonly Real[];
  readonly k: Vec3;
  readonly e: Vec3;
  readonly isReal: boolean;
  /** Spin couples to β = magnetic ± electric. A real photon's `electric` stands for −i times itself. */
  readonly magnetic: Vec3;
  readonly electric: Vec3;
  /** The sign of a product of two `electric`s. */
  readonly signature: number;

  constructor({ quantity, momentum, polarization }: Shape) {
    this.momentum = vectorArgument("k", momentum, 4);
    this.polarization = vectorArgument("e", polarization, 4);
    [this.k, this.e] = [this.momentum, this.polarization].map((parts) => new Vec3(parts.slice(0, 3)));
    this.isReal = quantity === "velocity_shift";
    this.signature = this.isReal ? -1 : 1;
    this.magnetic = this.k.cross(this.e);
    this.electric = this.k.scale(this.polarization[TIME_AXIS]).sub(this.e.scale(this.momentum[TIME_AXIS]));
  }

  /** β·β, averaged over the two signs. */
  get spinCoupling(): Real {
    return this.isReal ? real(0) : this.magnetic.squared().add(this.electric.squared());
  }

  /** The same for the part of β across a unit vector. */
  spinCouplingAcross(direction: Vec3): Real {
    const [magnetic, electric] = [this.magnetic, this.electric].map((part) => part.dot(direction).square());
    return this.spinCoupling.sub(magnetic).sub(electric.mul(this.signature));
  }
}

/** w^±1 = 1 + even ± odd, which keeps its digits for a soft photon. */
export interface Wave {
  readonly even: Complex;
  readonly odd: Complex;
}

export function waveIn(tally: Tally, name = "wave"): Wave {
  return { even: tally.complex(`${name}_even`), odd: tally.complex(`${name}_odd`) };
}

export function addWave(tally: Tally, name: string, { even, odd }: Wave, weight: Real = real(1)): void {
  tally.addComplex(`${name}_even`, even.scale(weight));
  tally.addComplex(`${name}_odd`, odd.scale(weight));
}

export function scaleWave({ even, odd }: Wave, factor: Complex): Wave {
  return { even: even.mul(factor), odd: odd.mul(factor) };
}

export interface Vertices {
  /** J± = even ± odd. */
  readonly current: Wave;
  /** J₊J₋. */
  readonly currents: Complex;
  /** E₊E₋ − 1. */
  readonly overlap: Complex;
  /** J₊E₋ − J₋E₊. */
  readonly skew: Complex;
}

/**
 * @param mean Of the wave over the loop.
 * @param contact 2T ε², of the part of ε along coordinates that are integrated out. Their links are white noise, which
 * gives J₊J₋ the term `contact` × (1 − E₊E₋).
 */
export function vertices(mean: Wave, current: Wave, contact: Real): Vertices {
  const overlap = mean.even.mul(mean.even.add(new Complex(2))).sub(mean.odd.mul(mean.odd));
  return {
    current,
    currents: current.even.mul(current.even).sub(current.odd.mul(current.odd)).sub(overlap.scale(contact)),
    overlap,
    skew: current.odd.mul(mean.even.add(Complex.ONE)).sub(current.even.mul(mean.odd)).scale(2),
  };
}

/** The real part of a spinor loop's trace without a field: −J₊J₋ + T² β·β E₊E₋. */
export function freeTrace(photon: Photon, time: Real, { currents, overlap }: Vertices): Real {
  return time.square().mul(photon.spinCoupling).mul(overlap.re.add(1)).sub(currents.re);
}
