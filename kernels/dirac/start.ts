// The species' state at t = 0, before it is scaled to norm 1.
import type { ComplexTerm, DiracState, Vector } from "../../dsl/mod.ts";
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { int, real, sum } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { cutTail } from "../math/tails.ts";
import { Complex } from "../math/complex.ts";
import type { Element } from "../math/fourier.ts";
import { threefry, uniform } from "../math/random.ts";
import { Scaled } from "../script/scaled.ts";
import { type Carrier, type DiracContext, LENGTH_UNIT, MOMENTUM_UNIT } from "./context.ts";
import { planeWave, restSpinor, scale, weight } from "./spinors.ts";
import { describeNode } from "./watch.ts";

type Of<Kind> = DiracState & { readonly kind: Kind };

export function hostVector({ constants }: DiracContext, vector: Vector, unit = 1): Vec3 {
  return new Vec3(vector.map((part) => constants.host(part).div(unit)));
}

/** Over waves: the transform of exp(−|x − x₀|²/4σ² + i p₀·x), times the positive-energy spinor at each momentum. */
function packet(context: DiracContext, carrier: Carrier, state: Of<"packet">, { mode }: Element): Complex[] {
  const { grid, quanta, constants, setup } = context;
  const [centre, mean] = [
    hostVector(context, state.position, LENGTH_UNIT),
    hostVector(context, state.momentum, MOMENTUM_UNIT),
  ];
  const width = constants.host(state.width).div(LENGTH_UNIT);
  const point = { axes: mode.map((cell) => ({ cell, offset: real(0) })), typicalCells: mode.map(() => real(1)) };
  const excess = mode.map((_, k) => Scaled.coordinate(point, k, mean.parts[k].neg(), quanta[k]));
  const phase = excess.reduce((total, part, k) => {
    const low = grid.axes[k].low.div(LENGTH_UNIT);
    return total.add(part.times(low.sub(centre.parts[k]))).add(Scaled.of(mean.parts[k].mul(low)));
  }, Scaled.of(0));
  const size = sum(excess.map((part) => part.times(width).over(1).square())).neg().exp();
  const p = context.momentum(carrier, mode).sub(context.uniformPotential(carrier.charge, real(0)).a);
  const rest = restSpinor(state.spin ? hostVector(context, state.spin) : new Vec3([0, 0, 1]), setup.components);
  return planeWave(p, rest).map((part) => part.mul(Complex.turn(phase.angle()).scale(size.mul(context.nodes))));
}

function raw(context: DiracContext, builder: Builder, state: Of<"raw">, element: Element): Complex[] {
  const node = context.unwrap(element.node);
  const translator = context.grid.at(node, real(0));
  const nearOne = (numbers: readonly ComplexTerm[]): Complex[] => {
    const parts = numbers.map(({ re, im }) => [translator.value(re), translator.value(im)]);
    const unit = Scaled.commonScale(parts.flat());
    return parts.map(([re, im]) => new Complex(re.over(unit), im.over(unit)));
  };
  const [[envelope], spinor] = [nearOne([state.envelope]), nearOne(state.spinor)];
  const psi = Array.from({ length: context.setup.components }, (_, k) => spinor[k]?.mul(envelope) ?? Complex.ZERO);
  const [where, figures] = describeNode(context, node);
  context.notices.raise(builder, weight(psi).isFinite().not(), {
    effect: "refuse",
    code: "non-finite",
    message: `The wave function is not finite at ${where}`,
    help: "Look in `envelope` and `spinor` for a division by 0, a root of a negative number, or an overflow",
    place: context.setup.particle!.place,
  }, figures);
  return psi;
}

/** Noise, which has some of every bound state in it. Without `A`, each level has a state of either spin. */
function trial(context: DiracContext, state: Of<"bound">, { node }: Element): Complex[] {
  const { setup, sample, constants } = context;
  const [x, y = int(0), z = int(0)] = node;
  const [bits] = threefry([constants.host(setup.seed).toInt(), x], [y, z]);
  const usual = new Vec3(sample.a.isZero ? [0, 0, 1] : [0.6, 0.48, 0.64]);
  return scale(restSpinor(state.spin ? hostVector(context, state.spin) : usual, setup.components), uniform(bits));
}

export function startKernels(context: DiracContext, carrier: Carrier, state: DiracState): ArrayKernels {
  const { fourier } = context;
  const start = Builder.build((builder) => {
    const element = fourier.element();
    const psi = state.kind === "packet"
      ? packet(context, carrier, state, element)
      : state.kind === "raw"
      ? raw(context, builder, state, element)
      : trial(context, state, element);
    const kept = psi.map(({ re, im }) => {
      const [a, b] = [re, im].map((part) => element.isPadding.select(0, cutTail(part)));
      return new Complex(a, b);
    });
    fourier.save(builder, intArgument("to").add(element.offset), kept);
  });
  const rescale = Builder.build((builder) => {
    const { offset } = fourier.element();
    const psi = fourier.load(builder, intArgument("from").add(offset));
    fourier.save(builder, intArgument("to").add(offset), scale(psi, argument("factor")));
  });
  return { start, rescale };
}
