// Draws unit loops, and sums what the integrands make of them. A lane is a block of the jackknife.
import {
  BLOCKS,
  BRIDGE,
  BRIDGE_SHAPE,
  ROUNDS_PER_STEP,
  SOBOL_DIMENSIONS,
  SUMS,
  WRAP,
} from "../../runtime/program/worldline_plan.ts";
import { argument, intArgument, LANE, ROW } from "../arrays/kernels.ts";
import { type Int, int, type IntLike, polynomial, type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { threefry, type Words } from "../math/random.ts";

export const POINTS: Int = intArgument("points");

/** Where point 0 of the lane's loop lies, among the loops of one coordinate that start at `base`. */
export function loopAddress(base: Int, round: Int): Int {
  return base.add(round.mul(POINTS.add(WRAP)).mul(BLOCKS)).add(LANE);
}

/** Where a sum lies, among the rows of sums that start at `base`. */
export function sumAddress(base: Int, row: Int, sum: number): Int {
  return base.add(row.mul(SUMS.end * BLOCKS)).add(LANE).add(sum * BLOCKS);
}

// deno-fmt-ignore
const QUANTILE = {
  middle: [1.50140941, 0.246640727, -0.00417768164, -0.00125372503, 0.00021858087, -4.39150654e-6, -3.5233877e-6, 3.43273939e-7, 2.81022636e-8],
  tail: [2.83297682, 1.00167406, 0.00943887047, -0.0076224613, 0.00573950773, -0.00367342844, 0.00134934322, 0.000100950558, -0.000200214257],
};

/**
 * The standard normal at the quantile `word`/2³², to 1e-7. Unlike Box-Muller it is monotonic, which Sobol points need.
 *
 * Giles, "Approximating the erfinv function", GPU Computing Gems, Jade edition (2011).
 */
function normalQuantile(word: Int): Real {
  const x = word.shr(7).or(1).sub(2 ** 24).toReal().mul(2 ** -24);
  const w = real(1).sub(x).mul(x.add(1)).log().neg();
  const ratio = w.lt(5).select(polynomial(w.sub(2.5), QUANTILE.middle), polynomial(w.sqrt().sub(3), QUANTILE.tail));
  return x.mul(ratio).mul(Math.SQRT2);
}

function reverseBits(word: Int): Int {
  return [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].reduce(
    (x, mask, k) => x.shr(2 ** k).and(mask).or(x.and(mask).shl(2 ** k)),
    word,
  );
}

/**
 * Owen's nested scrambling of a fraction whose bits are reversed: each digit flips by a hash of those before it.
 *
 * Burley, J. Comput. Graph. Tech. 9(4), 1 (2020).
 */
function scramble(reversed: Int, [shift, factor]: Words): Int {
  const start = reversed.add(shift).mul(factor.or(1));
  return reverseBits([0x6c50b47c, 0xb82f1e52, 0xc7afe638, 0x8d22f6e6].reduce((x, even) => x.xor(x.mul(even)), start));
}

/** The round of the counters that scramblings are drawn from. No loop has it. */
const SCRAMBLING = -1;

/**
 * One coordinate of a round of loops, by bisection. The last normal is the distance from the mean of the points to the
 * centre of mass of the continuous loop through them, whose variance is 1/6N². With that centre at 0, every second point
 * is a loop of the same kind as it stands, so the levels of the extrapolation can share their values of the potential.
 */
export function drawLoops(seed: Real, isSobol: boolean): Routine {
  return Builder.build((builder) => {
    const start = loopAddress(intArgument("loops"), ROW);
    const at = (point: IntLike): Int => start.add(int(point).mul(BLOCKS));
    const key: Words = [seed.toInt(), seed.div(2 ** 32).floor().toInt()];
    const draw = (round: IntLike, index: Int): Words =>
      threefry(key, [round, index.mul(4).add(intArgument("axis")).mul(BLOCKS).add(LANE)]);
    const random = (index: Int): Int => draw(intArgument("round").add(ROW), index)[0];
    const sobol = (index: Int): Int =>
      scramble(
        builder.loadInt(intArgument("sobol").add(ROW.mul(SOBOL_DIMENSIONS)).add(index)),
        draw(SCRAMBLING, index),
      );

    const bisect = (from: Int, to: Int, word: (index: Int) => Int): Real =>
      builder.loop(to.sub(from), { total: real(0) }, ({ total }, turn) => {
        const index = turn.add(from);
        const [left, middle, right] = [BRIDGE.left, BRIDGE.middle, BRIDGE.right].map((part) =>
          at(builder.loadInt(intArgument("bridge").add(index.mul(BRIDGE.end)).add(part)))
        );
        const [share, spread] = [BRIDGE_SHAPE.share, BRIDGE_SHAPE.spread].map((part) =>
          builder.load(intArgument("bridge_shape").add(index.mul(BRIDGE_SHAPE.end)).add(part))
        );
        const [a, b] = [builder.load(left), builder.load(right)];
        const y = a.add(b.sub(a).mul(share)).add(normalQuantile(word(index)).mul(spread));
        builder.save(middle, y);
        return { total: total.add(y) };
      }).total;

    for (const end of [0, POINTS]) builder.save(at(end), real(0));
    const last = POINTS.sub(1);
    const split = isSobol ? last.min(SOBOL_DIMENSIONS) : int(0);
    const total = (isSobol ? bisect(int(0), split, sobol) : real(0)).add(bisect(split, last, random));
    const offset = normalQuantile(random(last)).mul(Math.sqrt(1 / 6));
    const centre = builder.settle(total.add(offset).div(argument("points")));
    builder.times(POINTS, (point) => builder.save(at(point), builder.load(at(point)).sub(centre)));
    builder.times(WRAP, (point) => builder.save(at(POINTS.add(point)), builder.load(at(point))));
  });
}

/** A row is a step. It adds that step's rounds and proper times in one fixed order. */
export function gatherSums(): Routine {
  return Builder.build((builder) => {
    const terms = intArgument("nodes").mul(ROUNDS_PER_STEP);
    for (let sum = 0; sum < SUMS.end; sum++) {
      const { total } = builder.loop(terms, { total: real(0) }, ({ total }, term) => ({
        total: total.add(builder.load(sumAddress(intArgument("terms"), ROW.mul(terms).add(term), sum))),
      }));
      builder.save(sumAddress(intArgument("sums"), ROW, sum), total);
    }
  });
}
