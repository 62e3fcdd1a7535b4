// Kernels that tell whether a run can be trusted.
import { type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { type Int, type Mask, mask, type Real, real, sum } from "../ir/expr.ts";
import type { Builder, Routine } from "../ir/routine.ts";
import { AXES } from "../ir/vec3.ts";
import type { Element } from "../math/fourier.ts";
import { threefry } from "../math/random.ts";
import type { Figure } from "../script/notices.ts";
import { type Carrier, type DiracContext, NOW, type Potential } from "./context.ts";
import { weight } from "./spinors.ts";
import { LOWEST, sumKernel } from "./sums.ts";

/** The share of an axis at each end that counts as its side, and the share of its momenta that counts as their top. */
const SIDE = 1 / 64;
const TOP = 0.1;

const AT = intArgument("at");

/** Where a node lies, for a message. */
export function describeNode({ grid }: DiracContext, node: readonly Int[]): [string, Figure[]] {
  const position = grid.position(node);
  return [node.map((_, k) => `${AXES[k]} = {${k}}`).join(", "), node.map((_, k) => [position[k], "m"])];
}

function distance(a: Potential, b: Potential): Real {
  return a.U.sub(b.U).abs().add(sum(a.a.sub(b.a).parts.map((part) => part.abs())));
}

export function surveyKernel(context: DiracContext, { charge }: Carrier): Routine {
  return sumKernel(context.fourier, "survey", (builder, element) => {
    const node = context.unwrap(element.node);
    const here = context.potential(charge, node, NOW);
    const [where, figures] = describeNode(context, node);
    context.notices.raise(builder, sum([here.U, ...here.a.parts]).isFinite().not(), {
      effect: "fail",
      code: "non-finite",
      message: `The potential is not finite at ${where}`,
      help: "Look for a division by 0, a root of a negative number, or an overflow. Soften 1/r to 1/sqrt(r^2 + a^2)",
      place: context.setup.potentials[0].place,
    }, figures);
    const faces = element.node.map((index, k) => index.eq(context.seam(k)));
    const jumps = faces.map((isFace, k) =>
      builder.when(context.absorbing[k] ? mask(false) : isFace, { jump: real(0) }, () => {
        const beyond = context.potential(charge, node.with(k, context.cells[k].toInt()), NOW);
        return { jump: distance(here, beyond) };
      }).jump
    );
    const isFace = faces.reduce((any, face) => any.or(face));
    const extremes = [here.U, here.U.neg()].map((value) => isFace.select(value, LOWEST));
    return [...here.a.scale(context.nodes.inverse()).parts, ...extremes, ...jumps];
  });
}

/** `value`, and for each axis the same if the wave is among its highest. */
export function withTops({ cells }: DiracContext, { mode }: Element, value: Real): Real[] {
  return [value, ...mode.map((m, k) => m.toReal().abs().gt(cells[k].mul((1 - TOP) / 2)).select(value, 0))];
}

export function particleWatchKernels(context: DiracContext): ArrayKernels {
  const { fourier, cells } = context;
  const weightAt = (builder: Builder, { offset }: Element): Real => weight(fourier.load(builder, AT.add(offset)));
  const isAtSide = (index: Int, k: number): Mask => {
    const width = cells[k].mul(SIDE).floor().max(1);
    return index.lt(width.toInt()).or(cells[k].sub(width).sub(1).toInt().lt(index));
  };
  return {
    census: sumKernel(fourier, "census", (builder, element) => {
      const value = weightAt(builder, element).div(context.nodes);
      const zones = [context.isInside(element.node), ...element.node.map(isAtSide)];
      return [value, ...zones.map((zone) => zone.select(value, 0))];
    }),
    summit: sumKernel(
      fourier,
      "summit",
      (builder, element) => withTops(context, element, weightAt(builder, element).div(context.nodes.square())),
    ),
  };
}

/**
 * Adds up the words of states with random signs. The items' sums then keep the distance between two states to a few
 * percent, so trial runs need no room for a second state: Charikar, Chen and Farach-Colton, ICALP 2002, 693.
 */
export function sketchKernel(context: DiracContext): Routine {
  const { fourier } = context;
  return sumKernel(fourier, "sketch", (builder, { offset, node }) => {
    const [bits] = threefry([offset, offset], [0, 0]);
    const psi = fourier.load(builder, AT.add(offset));
    return (["re", "im"] as const).map((part) => {
      const signed = psi.map((z, k) => z[part].mul(bits.and(1 << k).eq(0).select(1, -1)));
      return context.isInside(node).select(sum(signed).div(context.nodes.sqrt()), 0);
    });
  });
}
