// One step of the Lanczos recurrence β' v' = (H − α)v − β u, for runtime/dirac/bound.ts. Its coefficients stay in the heap,
// at `table`: β², then α, then the next β². So many steps can run without the host.
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { type Real, real, TINY } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import type { Carrier, DiracContext } from "./context.ts";
import { add, alpha, freeHamiltonian, overlap, scale, weight } from "./spinors.ts";
import { sumKernel } from "./sums.ts";

const [U, V, WORK, RESULT, TABLE] = ["u", "v", "work", "result", "table"].map(intArgument);

export function boundKernels(context: DiracContext, carrier: Carrier): ArrayKernels {
  const { fourier, nodes } = context;
  const coefficient = (builder: Builder, k: number): Real => builder.load(TABLE.add(k));
  return {
    bound_free: Builder.build((builder) => {
      const { offset, mode } = fourier.element();
      const at = WORK.add(offset);
      fourier.save(builder, at, freeHamiltonian(context.momentum(carrier, mode), fourier.load(builder, at)));
    }),
    bound_project: sumKernel(fourier, "bound_project", (builder, { offset, node }) => {
      const [u, v, free] = [U, V, WORK].map((array) => fourier.load(builder, array.add(offset)));
      const potential = context.potential(carrier.charge, context.unwrap(node), real(0));
      const applied = add(add(free, scale(v, potential.U)), alpha(potential.a.scale(-1), v));
      const work = add(applied, scale(u, coefficient(builder, 0).sqrt().neg()));
      fourier.save(builder, WORK.add(offset), work);
      return [overlap(v, work).div(nodes)];
    }),
    bound_subtract: sumKernel(fourier, "bound_subtract", (builder, { offset }) => {
      const [v, before] = [V, WORK].map((array) => fourier.load(builder, array.add(offset)));
      const work = add(before, scale(v, coefficient(builder, 1).neg()));
      fourier.save(builder, WORK.add(offset), work);
      return [weight(work).div(nodes)];
    }),
    /** Adds up the items of either sum. */
    bound_gather: Builder.build((builder) => {
      const next = ({ total }: { total: Real }, k: typeof U): { total: Real } => ({
        total: total.add(builder.load(intArgument("sums").add(k))),
      });
      builder.save(intArgument("to"), builder.loop(intArgument("count"), { total: real(0) }, next).total);
    }),
    /** Puts v' in the place of u, and adds a `share` of v to the result. */
    bound_next: Builder.build((builder) => {
      const { offset, isPadding } = fourier.element();
      const [v, work, result] = [V, WORK, RESULT].map((array) => fourier.load(builder, array.add(offset)));
      const factor = isPadding.select(0, coefficient(builder, 2).sqrt().max(TINY).inverse());
      fourier.save(builder, U.add(offset), scale(work, factor));
      fourier.save(builder, RESULT.add(offset), add(result, scale(v, argument("share"))));
    }),
  };
}
