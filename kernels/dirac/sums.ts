// Kernels that sum over all elements. An item takes one lane of some rows, and the host adds the items up in order.
import { type Sum, SUMS } from "../../runtime/program/dirac_plan.ts";
import { intArgument, LANE, ROW } from "../arrays/kernels.ts";
import { type Real, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import type { Element, Fourier } from "../math/fourier.ts";

/** Below any maximum, and within f32. */
export const LOWEST = -1e30;

/** @param valuesAt Gives what `SUMS` lists for the kernel. */
export function sumKernel(
  fourier: Fourier,
  name: Sum,
  valuesAt: (builder: Builder, element: Element) => readonly Real[],
): Routine {
  const [sums, maxima] = SUMS[name];
  const initial = Object.fromEntries(
    Array.from({ length: sums + maxima }, (_, k) => [`sum${k}`, real(k < sums ? 0 : LOWEST)]),
  );
  return Builder.build((builder) => {
    const first = ROW.mul(intArgument("turns"));
    const totals = builder.loop(intArgument("turns").min(intArgument("rows").sub(first)), initial, (before, turn) => {
      const element = fourier.element(first.add(turn));
      const values = valuesAt(builder, element);
      return Object.fromEntries(
        Object.entries(before).map(([key, total], k) => {
          const value = values[k] ?? real(0);
          return [key, k < sums ? total.add(element.isPadding.select(0, value)) : total.max(value)];
        }),
      );
    });
    const start = intArgument("sums").add(ROW.mul(intArgument("lanes")).add(LANE).mul(sums + maxima));
    Object.values(totals).forEach((total, k) => builder.save(start.add(k), total));
  });
}
