// Takes some layers out of a saved state, in which tiles, their particles and the points of arrays all go layer by layer.
import type { EngineState } from "../../engine.ts";
import { mapValues } from "../../pic/joining.ts";
import type { Span } from "../../ranks/share.ts";
import type { Tiling } from "../tiling.ts";

export function overlap(a: Span, b: Span): Span | undefined {
  const [first, end] = [Math.max(a.first, b.first), Math.min(a.end, b.end)];
  return first < end ? { first, end } : undefined;
}

/**
 * It shares the memory of `state`. One that was not saved with these tiles keeps all its particles.
 *
 * @param held The layers that `state` is of, which include those `wanted`.
 */
export function partOf(state: EngineState, tiling: Tiling, held: Span, wanted: Span): EngineState {
  const pointsBefore = (end: number): number => tiling.boxOf({ ...held, end }).widths.reduce((a, b) => a * b);
  const arrays = mapValues(
    state.arrays,
    (array) => array.subarray(pointsBefore(wanted.first), pointsBefore(wanted.end)),
  );
  const { tiles } = state;
  if (tiles?.layout !== tiling.signature) return { ...state, arrays };
  const [first, end] = [wanted.first, wanted.end].map((layer) => (layer - held.first) * tiling.perLayer);
  const species = mapValues(state.species, (columns, name) => {
    const [from, to] = [first, end].map((tile) => tiles.counts[name].subarray(0, tile).reduce((a, b) => a + b, 0));
    return mapValues(columns, (column) => column.subarray(from, to));
  });
  const counts = mapValues(tiles.counts, (counts) => counts.subarray(first, end));
  return { species, arrays, tiles: { ...tiles, counts, tallies: tiles.tallies.subarray(3 * first, 3 * end) } };
}
