// A script's formulas are in SI, whose numbers underflow in f32. So each value is kept as lane expressions of a size
// near 1, times scales that the host works out in f64. Products with constants then cost a kernel nothing, and sums of
// coordinates stay exact however far from the origin they are taken.
import { type Int, type Mask, type Real, real, type RealLike, sum } from "../ir/expr.ts";

/** A point, as a whole cell and an offset along each axis that has one. */
export interface Point {
  readonly axes: readonly ({ readonly cell: Int; readonly offset: Real } | undefined)[];
  /** For each axis, a power of two: about how many cells a typical length is. */
  readonly typicalCells: readonly Real[];
}

/** The number `expr` × `scale`. */
export interface Product {
  readonly expr: Real;
  readonly scale: Real;
}

/** Larger powers of a scaled base could leave the range of f32 where the true value does not. */
export const MAX_SCALED_POWER = 4;

const MAX_ANCHOR = 2 ** 30 - 1;
const TURN = 2 * Math.PI;
const SMALLEST_SCALE = 1e-300;

/** A scale that is not finite must spoil only its own term, which a condition may yet discard. */
function sizeOf(scale: Real): Real {
  return scale.isFinite().select(scale.abs(), 0);
}

export function nearestPowerOfTwo(value: Real): Real {
  return real(2).pow(value.log().div(Math.LN2).nearest());
}

/** A value that differs from one of 24 bits only by a few of the host's roundings, as 0.3/0.1 does, becomes that one. */
function withoutRounding(value: Real): Real {
  const quantum = nearestPowerOfTwo(value.abs()).mul(2 ** -24);
  const short = value.div(quantum).nearest().mul(quantum);
  return short.sub(value).abs().lt(value.abs().mul(2 ** -50)).select(short, value);
}

/** Terms that are high powers, which can overflow unless their scale is taken into the base. */
const HIGH_POWERS = new WeakMap<Real, { readonly base: Real; readonly exponent: number }>();

function scaleTerm(term: Real, factor: Real): Real {
  const power = HIGH_POWERS.get(term);
  if (power === undefined) return term.mul(factor);
  return power.base.mul(factor.abs().pow(1 / power.exponent)).pow(power.exponent).mul(factor.lt(0).select(-1, 1));
}

/** constant + Σ slope × (cell + offset) + Σ term × scale. */
export class Scaled {
  private constructor(
    readonly constant: Real,
    readonly terms: ReadonlyMap<Real, Real> = new Map(),
    readonly slopes: ReadonlyMap<number, Real> = new Map(),
    readonly point?: Point,
  ) {}

  static of(expr: RealLike, scale: RealLike = 1): Scaled {
    const [value, size] = [real(expr), real(scale)];
    return value.isHost || size.value === 0
      ? new Scaled(value.mul(size))
      : new Scaled(real(0), new Map([[value, size]]));
  }

  /** The coordinate `origin + spacing (cell + offset)` of `point`. */
  static coordinate(point: Point, axis: number, origin: Real, spacing: Real): Scaled {
    return point.axes[axis] ? new Scaled(origin, new Map(), new Map([[axis, spacing]]), point) : Scaled.of(0);
  }

  /** One positive scale that suits all of `values`: their first lane scale times a power of two, which keeps it exact. */
  static commonScale(values: readonly Scaled[]): Real {
    const sizes = values.flatMap((value) => value.#laneSizes());
    const largest = [...sizes, ...values.map((value) => sizeOf(value.#anchored().remainder))]
      .reduce((a, b) => a.max(b), real(SMALLEST_SCALE));
    if (sizes.length === 0) return largest;
    const first = sizes[0].max(largest.mul(2 ** -200).max(SMALLEST_SCALE));
    return first.mul(nearestPowerOfTwo(largest.div(first)));
  }

  get isHost(): boolean {
    return this.terms.size === 0 && this.slopes.size === 0;
  }

  add(other: Scaled): Scaled {
    const merge = <Key>(ours: ReadonlyMap<Key, Real>, theirs: ReadonlyMap<Key, Real>): Map<Key, Real> =>
      new Map([...ours, ...[...theirs].map(([key, scale]) => [key, scale.add(ours.get(key) ?? 0)] as const)]);
    return new Scaled(
      this.constant.add(other.constant),
      merge(this.terms, other.terms),
      merge(this.slopes, other.slopes),
      this.point ?? other.point,
    );
  }

  sub(other: Scaled): Scaled {
    return this.add(other.times(real(-1)));
  }

  /** By a factor that the host knows. */
  times(factor: Real): Scaled {
    if (factor.value === 0) return Scaled.of(0);
    const scaled = <Key>(parts: ReadonlyMap<Key, Real>): Map<Key, Real> =>
      new Map([...parts].map(([key, scale]) => [key, scale.mul(factor)]));
    return new Scaled(this.constant.mul(factor), scaled(this.terms), scaled(this.slopes), this.point);
  }

  /** To a power that the host knows. */
  pow(exponent: Real): Scaled {
    const { expr, scale } = Number.isInteger(exponent.value) ? this.product() : this.positiveProduct();
    const term = expr.pow(exponent);
    if (exponent.value! > MAX_SCALED_POWER) HIGH_POWERS.set(term, { base: expr, exponent: exponent.value! });
    return Scaled.of(term, scale.pow(exponent));
  }

  /** As one lane expression and a scale of any sign. */
  product(): Product {
    if (this.isHost) return { expr: real(1), scale: this.constant };
    const [[expr, scale] = []] = this.terms;
    if (expr && scale && this.terms.size === 1 && this.slopes.size === 0 && this.constant.value === 0) {
      return { expr, scale };
    }
    return this.positiveProduct();
  }

  positiveProduct(): Product {
    const scale = Scaled.commonScale([this]);
    return { expr: this.over(scale), scale };
  }

  /** Its value in units of `unit`. */
  over(unit: RealLike): Real {
    const { cells, remainder } = this.#anchored();
    return this.#varyingOver(unit, cells).add(remainder.div(unit));
  }

  /** Its value in units of `unit`, as two parts that hold a far position exactly when they are added in f64. */
  split(unit: Real): Real[] {
    if (this.slopes.size === 0) return [this.over(unit)];
    const { cells, remainder } = this.#anchored();
    const slopes = [...this.slopes].map(([axis, slope]) => ({
      offset: this.point!.axes[axis]!.offset,
      slope: slope.div(unit),
    }));
    const coarse = slopes.map(({ slope }, k) => cells[k].and(~0xff).toReal().mul(slope));
    const fine = slopes.map(({ offset, slope }, k) => cells[k].and(0xff).toReal().add(offset).mul(slope));
    return [sum(coarse), sum([...fine, ...this.#termsOver(unit)]).add(remainder.div(unit))];
  }

  /** Its value less whole turns. Integers that wrap round do the reduction, so a wave keeps its phase at any distance. */
  angle(): Real {
    const quantum = TURN / 2 ** 32;
    const start = this.constant.sub(this.constant.div(TURN).nearest().mul(TURN));
    if (this.slopes.size === 0) return sum(this.#termsOver(1)).add(start);
    let turns = start.div(quantum).nearest().toInt();
    let rest = start.sub(start.div(quantum).nearest().mul(quantum));
    for (const [axis, slope] of this.slopes) {
      const { cell, offset } = this.point!.axes[axis]!;
      const steps = slope.div(quantum).nearest();
      turns = turns.add(cell.mul(steps.toInt()));
      rest = rest.add(cell.toReal().mul(slope.sub(steps.mul(quantum)))).add(offset.mul(slope));
    }
    return sum([turns.toReal().mul(quantum), rest, ...this.#termsOver(1)]).named("phase");
  }

  /** Compares it with 0. A point that lies on the threshold but for the host's rounding counts as on it. */
  compare(op: "lt" | "le" | "eq"): Mask {
    if (this.isHost) return this.constant[op](0);
    const unit = Scaled.commonScale([this]);
    if (this.slopes.size === 0) {
      // Whole numbers must compare exactly: a power of two keeps a sum of them whole, and its own scale a single one.
      const exactUnit = this.terms.size > 1 ? nearestPowerOfTwo(unit) : unit;
      return sum(this.#termsOver(exactUnit))[op](withoutRounding(this.constant.div(exactUnit).neg()));
    }
    const { cells, remainder } = this.#anchored();
    const halfCell = sum([...this.slopes.values()].map((slope) => slope.abs())).mul(0.5).max(SMALLEST_SCALE);
    const halves = remainder.div(halfCell);
    const snapped = halves.sub(halves.nearest()).abs().lt(1e-9).select(halves.nearest().mul(halfCell), remainder);
    return this.#varyingOver(unit, cells)[op](snapped.div(unit).neg());
  }

  /** Its ratio to a `divisor` that the host knows, rounded down. That of two whole numbers is exact. */
  floorOver(divisor: Real): Real {
    const unit = nearestPowerOfTwo(divisor.abs()).mul(divisor.lt(0).select(-1, 1));
    const [dividend, period] = [this.over(unit), divisor.div(unit)];
    // Kernels multiply by an inverse, and 49 × (1/49) is just under 1.
    const next = dividend.div(period).floor().add(1);
    return next.sub(next.mul(period).le(dividend).select(0, 1));
  }

  /** All but the remainder, for cells counted from their anchors. */
  #varyingOver(unit: RealLike, cells: readonly Int[]): Real {
    const along = [...this.slopes].map(([axis, slope], k) =>
      cells[k].toReal().add(this.point!.axes[axis]!.offset).mul(slope.div(unit))
    );
    return sum([...along, ...this.#termsOver(unit)]);
  }

  #termsOver(unit: RealLike): Real[] {
    return [...this.terms].map(([term, scale]) => scaleTerm(term, scale.div(unit)));
  }

  #laneSizes(): Real[] {
    const lengths = [...this.slopes].map(([axis, slope]) => slope.mul(this.point!.typicalCells[axis]));
    return [...lengths, ...this.terms.values()].map(sizeOf);
  }

  /** Counts cells from the point nearest to the origin where the value is 0, so that the cancellation is in integers. */
  #anchored(): { cells: Int[]; remainder: Real } {
    const steepness = sum([...this.slopes.values()].map((slope) => slope.square())).max(SMALLEST_SCALE);
    let remainder = this.constant;
    const cells = [...this.slopes].map(([axis, slope]) => {
      const anchor = this.constant.mul(slope).div(steepness).neg().nearest().max(-MAX_ANCHOR).min(MAX_ANCHOR);
      remainder = remainder.add(slope.mul(anchor));
      return this.point!.axes[axis]!.cell.sub(anchor.toInt());
    });
    return { cells, remainder };
  }
}
