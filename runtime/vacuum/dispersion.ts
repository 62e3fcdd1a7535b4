// What the derivatives on a grid do to a wave.
import * as Portable from "../../math/mod.ts";
import type { Stencil } from "../program/vacuum_plan.ts";
import type { Axis } from "./sampler.ts";

/** Rates of turning and of decay, for each length of ct. */
export interface Rates {
  readonly frequency: number;
  readonly damping: number;
}

/** Of the wave whose phase grows by `angle` from node to node, in units of the cell. Spectral without a stencil. */
export function waveRates(stencil: Stencil | undefined, angle: number): Rates {
  if (stencil === undefined) return { frequency: angle, damping: 0 };
  const { odd, damping } = stencil;
  return {
    frequency: odd.reduce((sum, weight, k) => sum + 2 * weight * Portable.sin(k * angle), 0),
    damping: damping * Portable.wholePower(2 * Portable.sin(angle / 2), 2 * (odd.length - 1)),
  };
}

/** Bounds over all waves of a grid, in 1/m. A component is damped along the axes across it, so along two at most. */
export function fastestRates(stencil: Stencil | undefined, axes: readonly Axis[]): Rates {
  const waves = Array.from({ length: 257 }, (_, k) => waveRates(stencil, Math.PI * k / 256));
  const perCell = axes.map(({ spacing }) => 1 / spacing).sort((a, b) => b - a);
  return {
    frequency: Math.max(...waves.map(({ frequency }) => frequency)) * Portable.hypot(...perCell),
    damping: waves.at(-1)!.damping * (perCell[0] + (perCell[1] ?? 0)),
  };
}
