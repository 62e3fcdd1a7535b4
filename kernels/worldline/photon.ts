// The two photon vertices on a loop. With w = exp(ik·x), they are the currents J± = ∮ ε·dx w^±1, and E± is the mean of
// w^±1 over the loop. Gies and Roessler, Phys. Rev. D 84, 065035 (2011).
import { type Real, real } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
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

/** w − 1 and 1/w − 1, which keep their digits for a soft photon. So does `even`, the real part of their mean. */
export interface Wave {
  readonly up: Complex;
  readonly down: Complex;
  readonly even: Real;
}

export function waveIn(tally: Tally, name = "wave"): Wave {
  return { up: tally.complex(`${name}_up`), down: tally.complex(`${name}_down`), even: tally.get(`${name}_even`) };
}

export function addWave(tally: Tally, { up, down, even }: Wave): void {
  addCurrent(tally, "wave", { up, down }, real(1));
  tally.add("wave_even", even);
}

/** J₊ and J₋. The loop is closed, so the 1 in w adds nothing to them. */
export type Current = Pick<Wave, "up" | "down">;

export function addCurrent(tally: Tally, name: string, { up, down }: Current, link: Real): void {
  tally.addComplex(`${name}_up`, up.scale(link));
  tally.addComplex(`${name}_down`, down.scale(link));
}

export function currentIn(tally: Tally, name: string, factor: Complex): Current {
  const { up, down } = waveIn(tally, name);
  return { up: up.mul(factor), down: down.mul(factor) };
}

export interface Vertices {
  readonly current: Current;
  /** J₊J₋. */
  readonly currents: Complex;
  /** E₊E₋ − 1. */
  readonly overlap: Complex;
  /** J₊E₋ − J₋E₊. */
  readonly skew: Complex;
}

/**
 * @param sums Hold the wave, summed over points that each have this `share` of the loop.
 * @param contact 2T ε², of the part of ε along coordinates that are integrated out. Their links are white noise, which
 * gives J₊J₋ the term `contact` × (1 − E₊E₋).
 */
export function vertices(sums: Tally, share: Real, current: Current, contact: Real): Vertices {
  const { up, down } = currentIn(sums, "wave", new Complex(share));
  const overlap = up.mul(down).add(new Complex(waveIn(sums).even.mul(share).mul(2), up.im.add(down.im)));
  return {
    current,
    currents: current.up.mul(current.down).sub(overlap.scale(contact)),
    overlap,
    skew: current.up.mul(down.add(Complex.ONE)).sub(current.down.mul(up.add(Complex.ONE))),
  };
}

/** The real part of a spinor loop's trace without a field: −J₊J₋ + T² β·β E₊E₋. */
export function freeTrace(photon: Photon, time: Real, { currents, overlap }: Vertices): Real {
  return time.square().mul(photon.spinCoupling).mul(overlap.re.add(1)).sub(currents.re);
}
