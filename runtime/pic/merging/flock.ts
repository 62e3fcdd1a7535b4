// The particles that one rank merges. Groups never span two slabs, but the current of a merge does. So a rank also takes
// copies of the particles near its slab, and merges them just as their owner does. Without a grid it takes copies of all.
import type { Communicator } from "../../communicator.ts";
import type { Columns } from "../../engine.ts";
import type { Span } from "../../ranks/share.ts";
import { fromAll, toEach } from "../../ranks/values.ts";
import type { PicEngine } from "../engine.ts";
import { joinByName, mapValues } from "../joining.ts";
import { pick } from "./vranic.ts";

export interface Flock {
  readonly columns: Columns;
  /** If other ranks merge the rest. Particles from `own` on are copies. */
  readonly communicator?: Communicator;
  readonly own: number;
  /** Then also the planes across the last axis that they can touch, those of the slab first. */
  readonly planes?: readonly number[];
}

/** Nodes beyond its cell that a particle touches. */
const SHAPE_REACH = 2;

/** Its planes, and then those within `reach` of it round the ring. */
function planesNear({ first, end }: Span, reach: number, ring: number): number[] {
  const run = (from: number, length: number): number[] =>
    Array.from({ length }, (_, k) => ((from + k) % ring + ring) % ring);
  return first < end ? [...new Set([...run(first, end - first + reach), ...run(first - reach, reach)])] : [];
}

/**
 * Empties a species.
 *
 * @param stored The cells along each axis of the grid.
 * @param reach In cells: how far the effect of a merge spreads.
 */
export async function takeFlock(
  engine: PicEngine,
  species: number,
  stored: readonly number[],
  reach: number,
): Promise<Flock> {
  const { communicator } = engine;
  const held = await engine.takeParticles(species);
  if (!communicator || stored.length === 0) {
    const columns = joinByName(fromAll(communicator, held));
    return { columns, own: columns.weight.length };
  }
  const axis = stored.length - 1;
  const slabs = fromAll(communicator, engine.slab!);
  const [own, cells] = [slabs[communicator.rank], held[`cell.${"xyz"[axis]}`]];
  const copies = slabs.map((slab) => {
    const isWanted = new Uint8Array(own.end - own.first);
    for (const plane of slab === own ? [] : planesNear(slab, reach, stored[axis])) isWanted[plane - own.first] = 1;
    const chosen = isWanted.includes(1)
      ? Int32Array.from(cells.keys()).filter((k) => isWanted[cells[k] - own.first])
      : [];
    return mapValues(held, (values) => pick(values, chosen));
  });
  return {
    columns: joinByName([held, ...toEach(communicator, copies)]),
    communicator,
    own: cells.length,
    planes: planesNear(own, reach + SHAPE_REACH, stored[axis]),
  };
}
