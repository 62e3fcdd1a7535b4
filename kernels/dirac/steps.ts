// The factors that a time step is made of: a drift exp(−iH₀τ) over waves, and a kick exp(−i(U − α·a)τ) over nodes.
// `span` is τ, in units of ħ/(m c²).
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { type Int, type Real, real, TINY } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import type { Filtered } from "../math/fourier.ts";
import { type Carrier, type DiracContext, NOW, restsOnTime, TIME_UNIT } from "./context.ts";
import { alpha, drift, driftFactors, type Spinor } from "./spinors.ts";

const SPAN = argument("span");
const TABLE = intArgument("table");
const GAIN = argument("gain");

/** The numbers of a kick at a stored node: the real and imaginary parts of exp(−iUτ), then cos |a|τ and â sin |a|τ. */
function kickFactors(context: DiracContext, { charge }: Carrier, node: readonly Int[], gain: Real): Real[][] {
  const { U, a } = context.potential(charge, context.unwrap(node), NOW);
  // The absorber has a span of its own, which is never negative.
  const size = context.absorption(node).mul(argument("damping")).neg().exp().div(gain);
  const phase = Complex.turn(U.mul(SPAN).neg()).scale(size);
  const parts = a.parts.filter(({ value }) => value !== 0);
  const length = parts.length === 1 ? parts[0] : a.norm();
  const { re: cos, im: sin } = Complex.turn(length.mul(SPAN));
  const along = parts.length === 1 ? a.map(({ value }) => real(value === 0 ? 0 : 1)) : a.scale(inverseOf(length));
  return [[phase.re, phase.im], [cos, ...along.scale(sin).parts]];
}

function inverseOf(length: Real): Real {
  return length.max(length.isHost ? Number.MIN_VALUE * 2 ** 60 : TINY).inverse();
}

function kick([re, im, cos, ...sines]: readonly Real[], psi: Spinor): Complex[] {
  const turned = alpha(new Vec3(sines), psi);
  return psi.map((part, k) => part.scale(cos).add(turned[k].timesI()).mul(new Complex(re, im)));
}

function saveEntry(builder: Builder, { entry }: Filtered, values: readonly Real[]): void {
  values.forEach((value, k) => builder.save(entry(TABLE, values.length, k), value));
}

/** The kernels of a split step, and the words of each node in a kick's table. */
export function splitKernels(context: DiracContext, carrier: Carrier): [ArrayKernels, number] {
  const { fourier } = context;
  const { name } = carrier;
  // One state works out afresh what changes in time. The sea's many states share a table of that too.
  const isTabled = kickFactors(context, carrier, context.cells.map(() => intArgument("node")), GAIN).flatMap((group) =>
    group.map(({ isHost }) => !isHost && (name === "sea" || !restsOnTime(group)))
  );
  const words = isTabled.filter(Boolean).length;
  const kernels: ArrayKernels = {
    [`${name}_kick`]: fourier.filter("nodes", (builder, psi, { node, entry }) => {
      let word = 0;
      const factors = kickFactors(context, carrier, node, GAIN).flat();
      return kick(factors.map((factor, k) => isTabled[k] ? builder.load(entry(TABLE, words, word++)) : factor), psi);
    }),
    ...words > 0 && {
      [`${name}_kick_table`]: fourier.tabulate("nodes", (builder, element) => {
        const factors = kickFactors(context, carrier, element.node, GAIN).flat();
        saveEntry(builder, element, factors.filter((_, k) => isTabled[k]));
      }),
    },
    [`${name}_last_kick`]: Builder.build((builder) => {
      const { offset, node } = fourier.element();
      const at = intArgument("at").add(offset);
      fourier.save(builder, at, kick(kickFactors(context, carrier, node, real(1)).flat(), fourier.load(builder, at)));
    }),
    [`${name}_drift`]: fourier.filter("modes", (builder, psi, { mode, entry }) => {
      const factors = [0, 1].map((k) => builder.load(entry(TABLE, 2, k)));
      return drift(context.momentum(carrier, mode), factors, psi);
    }),
    [`${name}_drift_table`]: fourier.tabulate("modes", (builder, element) => {
      const factors = driftFactors(context.momentum(carrier, element.mode), SPAN);
      saveEntry(builder, element, factors.map((factor) => factor.div(GAIN)));
    }),
  };
  return [kernels, words];
}

/**
 * A whole step in a uniform field, from `NOW` on. If the field changes, it is the fourth-order Magnus step without
 * commutators of Blanes and Moan, Appl. Numer. Math. 56, 1519 (2006): two drifts, each in a mixture of the fields at the
 * Gauss points.
 */
export function uniformKernels(context: DiracContext, carrier: Carrier): ArrayKernels {
  const { fourier, sample } = context;
  const gauss = Math.sqrt(3) / 6;
  const [early, late] = [0.5 - gauss, 0.5 + gauss].map((share) =>
    context.uniformPotential(carrier.charge, NOW.add(SPAN.mul(share * TIME_UNIT)))
  );
  const shifts = restsOnTime(sample.a.parts)
    ? [0.5 + 2 * gauss, 0.5 - 2 * gauss].map((share) => early.a.scale(share).add(late.a.scale(1 - share)))
    : [early.a];
  const phase = Complex.turn(early.U.add(late.U).mul(SPAN).div(-2));
  const evolve = Builder.build((builder) => {
    const { offset, mode } = fourier.element();
    const evolved = shifts.reduce((psi, shift) => {
      const p = context.momentum(carrier, mode).sub(shift);
      return drift(p, driftFactors(p, SPAN.div(shifts.length)), psi);
    }, fourier.load(builder, intArgument("from").add(offset)));
    fourier.save(builder, intArgument("to").add(offset), evolved.map((part) => part.mul(phase)));
  });
  return { [`${carrier.name}_evolve`]: evolve };
}
