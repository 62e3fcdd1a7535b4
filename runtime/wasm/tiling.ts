// How a run is cut into tiles. It depends on the script alone, never on the number of threads.

export interface Tile {
  readonly origin: readonly number[];
  readonly extent: readonly number[];
  /** Indices of the tiles that touch it, round the periodic box too, and its own. */
  readonly neighbours: readonly number[];
}

export interface Tiling {
  readonly tiles: readonly Tile[];
  /** Tiles along x, y and z. The index runs fastest along x. */
  readonly counts: readonly number[];
  /** Tile indices in the order of work. Tiles that touch are far apart in it. */
  readonly order: readonly number[];
}

const PARTICLES_PER_SHARE = 256;
const MAX_SHARES = 256;

/** Without a grid, tiles are shares of the starting particles. */
export function shareOut(particles: number): Tiling {
  const count = Math.max(1, Math.min(MAX_SHARES, Math.ceil(particles / PARTICLES_PER_SHARE)));
  const order = Array.from({ length: count }, (_, index) => index);
  return {
    tiles: order.map((index) => ({ origin: [0, 0, 0], extent: [1, 1, 1], neighbours: [index] })),
    counts: [count, 1, 1],
    order,
  };
}

/** @param cells Along x, y and z; 1 along an absent axis. */
export function tileGrid(cells: readonly number[], tileCells: readonly number[]): Tiling {
  const counts = cells.map((count, axis) => Math.ceil(count / tileCells[axis]));
  const [nx, ny, nz] = counts;
  const places = Array.from(
    { length: nx * ny * nz },
    (_, index) => [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))],
  );
  const tiles = places.map((place): Tile => {
    const [xs, ys, zs] = place.map((
      at,
      axis,
    ) => [...new Set([-1, 0, 1].map((shift) => (at + shift + counts[axis]) % counts[axis]))]);
    const origin = place.map((at, axis) => at * tileCells[axis]);
    return {
      origin,
      extent: origin.map((start, axis) => Math.min(tileCells[axis], cells[axis] - start)),
      neighbours: zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => (z * ny + y) * nx + x))),
    };
  });
  const colours = places.map(([x, y, z]) => x % 2 + 2 * (y % 2) + 4 * (z % 2));
  return { tiles, counts, order: places.map((_, index) => index).sort((a, b) => colours[a] - colours[b]) };
}
