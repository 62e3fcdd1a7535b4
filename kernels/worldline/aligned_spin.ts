// The spin factor in a field of one direction, whose matrices commute. With h the integral of the field over proper time
// and H that round the whole loop, the trace with two photons is
//   Y = Y0 cosh H − T β∥ sinh H (J₊E₋ − J₋E₊) + T² β⊥² Z,
//   Z = mean over pairs of points of (w_i/w_j) [cosh(H − 2|h_i − h_j|) − cosh H],
// where Y0 is the trace without a field, and |h_i − h_j| is taken from the earlier point to the later.
import type { Real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import type { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import type { Level } from "./item.ts";
import type { Photon, Vertices, Wave } from "./photon.ts";
import { hyperbolic } from "./series.ts";
import type { Tally } from "./tally.ts";

/** Y = Y0 (1 + excess) + even + odd. The last changes sign with the field. */
export interface SpinTerms {
  /** H. */
  readonly whole: Real;
  readonly excess: Real;
  readonly even: Real;
  readonly odd: Complex;
}

/** Sums Z in one pass. It carries Σ w_i (exp(±2(h_j − h_i)) − 1) over the earlier points, so that nothing large cancels. */
export class AlignedSpin {
  readonly #twiceStep: Real;
  readonly #fixed?: Real[];

  /** @param uniform The field along `direction`, if it is the same at all points. */
  constructor(readonly level: Level, readonly time: Real, readonly direction: Vec3, readonly uniform?: Real) {
    this.#twiceStep = level.builder.settle(time.mul(level.share).mul(2));
    this.#fixed = uniform && this.#growth(level.builder, uniform).map((growth) => level.builder.settle(growth));
  }

  /** Goes on through `field` to the next point, where the photon has `wave`. */
  visit(builder: Builder, tally: Tally, field: Vec3, wave: Wave): void {
    const strength = field.dot(this.direction);
    if (!this.uniform) tally.add("field", strength);
    const [w, inverse] = [wave.up.add(Complex.ONE), wave.down.add(Complex.ONE)];
    (this.#fixed ?? this.#growth(builder, strength)).forEach((growth, sign) => {
      for (const [name, partner] of [["w", inverse], ["inverse", w]] as const) {
        const earlier = tally.complex(`${name}_${sign}`);
        const next = earlier.add(earlier.add(tally.complex(name)).scale(growth));
        tally.setComplex(`${name}_${sign}`, next);
        tally.add(`pairs_${sign}`, next.mul(partner).re);
      }
    });
    tally.addComplex("w", w);
    tally.addComplex("inverse", inverse);
  }

  terms(tally: Tally, photon: Photon, { skew }: Vertices): SpinTerms {
    const { level: { builder, share }, time, direction } = this;
    const whole = time.mul(this.uniform ?? tally.get("field").mul(share));
    const { up, down, even } = hyperbolic(builder, whole);
    const pairs = tally.get("pairs_0").mul(whole.exp()).add(tally.get("pairs_1").mul(whole.neg().exp()));
    return {
      whole,
      excess: even,
      even: pairs.mul(time.mul(share).square()).mul(photon.spinCouplingAcross(direction).mul(0.5)),
      odd: skew.scale(time.mul(down.sub(up)).mul(photon.magnetic.dot(direction).mul(0.5))),
    };
  }

  /** exp(∓2Δh) − 1 over one link. */
  #growth(builder: Builder, strength: Real): Real[] {
    const { up, down } = hyperbolic(builder, strength.mul(this.#twiceStep));
    return [down, up];
  }
}
