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

/** Bounds over all waves of a grid, in 1/m. */
export interface Limits extends Rates {
  /** The waves that are damped least for their frequency: those along the diagonal, up to the fastest. */
  readonly edge: readonly Rates[];
}

/** A component is damped along the axes across it: so along two at most, and a wave by half of all three at least. */
export function fastestRates(stencil: Stencil | undefined, axes: readonly Axis[]): Limits {
  const waves = Array.from({ length: 65 }, (_, k) => waveRates(stencil, Math.PI * k / 64));
  const perCell = axes.map(({ spacing }) => 1 / spacing).sort((a, b) => b - a);
  const [diagonal, least] = [Portable.hypot(...perCell), perCell.reduce((a, b) => a + b) / Math.min(2, axes.length)];
  const edge = waves.filter(({ frequency }, k) => k > 0 && frequency > waves[k - 1].frequency)
    .map(({ frequency, damping }) => ({ frequency: frequency * diagonal, damping: damping * least }));
  return {
    frequency: edge.at(-1)!.frequency,
    damping: waves.at(-1)!.damping * (perCell[0] + (perCell[1] ?? 0)),
    edge,
  };
}
