// The Dirac sea: every negative-energy wave of the grid. What its states gain in positive energy counts the pairs.
// Both signs of energy refer to the kinetic momentum p − ā, where ā is the mean of a over the box.
import { VARIABLES } from "../../runtime/program/dirac_plan.ts";
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { indicesOf } from "../arrays/node_grid.ts";
import { host, type Mask, real } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import type { Element } from "../math/fourier.ts";
import type { Carrier, DiracContext } from "./context.ts";
import { planeWave, project, weight } from "./spinors.ts";
import { sumKernel } from "./sums.ts";
import { withTops } from "./watch.ts";

export const SEA: Carrier = { name: "sea", charge: -1, crossMomentum: Vec3.ZERO };

const AT = intArgument("at");

export function seaKernels(context: DiracContext): ArrayKernels {
  const { fourier, cells, nodes, sample } = context;
  const spins = context.setup.components / 2;
  const mean = sample.a.map((part, k) => part.value === 0 ? part : argument(`a${AXES[k]}`));
  const kinetic = ({ mode }: Element): Vec3 => context.momentum(SEA, mode).sub(mean);
  return {
    /** Array k is state `first + k stride`. In a uniform field, one array holds all the states of a spin. */
    sea_start: Builder.build((builder) => {
      const element = fourier.element();
      const state = intArgument("first").add(element.array.mul(intArgument("stride")));
      const indices = indicesOf(cells.map((cells) => ({ cells })), state.div(spins).mod(nodes.toInt()));
      const isOwn = element.mode.reduce(
        (all: Mask, mode, k) =>
          context.isUniform ? all : all.and(mode.add(cells[k].div(2).floor().toInt()).eq(indices[k])),
        element.isPadding.not(),
      );
      const rest = Array.from(
        { length: 2 * spins },
        (_, k) => k < spins ? Complex.ZERO : new Complex(isOwn.and(state.mod(spins).eq(k - spins)).select(nodes, 0)),
      );
      fourier.save(builder, AT.add(element.offset), planeWave(kinetic(element), rest));
    }),
    sea_project: Builder.build((builder) => {
      const element = fourier.element();
      const at = AT.add(element.offset);
      fourier.save(builder, at, project(kinetic(element), argument("sign"), fourier.load(builder, at)));
    }),
    /** Adds the weights of `count` states to one word of each element. They go in order, however they are batched. */
    sea_add: Builder.build((builder) => {
      const { offset } = fourier.element();
      const to = intArgument("to").add(offset);
      const { total } = builder.loop(intArgument("count"), { total: builder.load(to) }, ({ total }, k) => {
        const psi = fourier.load(builder, AT.add(k.mul(fourier.words)).add(offset));
        return { total: total.add(weight(psi).mul(argument("scale"))) };
      });
      builder.save(to, total);
    }),
    pairs: sumKernel(fourier, "pairs", (builder, element) => {
      const [made, kept] = [VARIABLES.spectrum, VARIABLES.sea].map((sums) =>
        builder.load(host(sums).toInt().add(element.offset))
      );
      const [total, x, y = real(0), z = real(0)] = withTops(context, element, made);
      return [total, x, y, z, kept.div(nodes)];
    }),
  };
}
