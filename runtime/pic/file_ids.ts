// Gives the particles of files ids that no other particle of the run has.
import { concatenate } from "../concatenate.ts";
import type { Formulas } from "../formulas.ts";
import type { ParticleTable } from "../outputs/dumps.ts";
import type { PicProgram } from "../program/program.ts";
import { SERIAL_BITS } from "../program/storage.ts";

/** A checked table, by the index of its species. Its ids are unique in the run. */
export type Tables = ReadonlyMap<number, ParticleTable & { readonly id: BigUint64Array }>;

/** Values that the bits of an id between its serial number and its top bit can take. */
const ID_GROUPS = 2n ** BigInt(63 - SERIAL_BITS);

export function repeatedId(lists: readonly BigUint64Array[]): bigint | undefined {
  const all = concatenate(BigUint64Array, lists);
  return all.sort().find((id, k) => id === all[k + 1]);
}

/**
 * Random numbers follow from ids, so no two species may share one. Where they would, this changes the bits that tell
 * species apart, which a script's `id` does not show.
 */
export function uniqueIds(
  { pic }: PicProgram,
  formulas: Formulas,
  species: number,
  { count, id }: ParticleTable,
  others: Tables,
): BigUint64Array {
  const shift = BigInt(SERIAL_BITS);
  const own = id ?? new BigUint64Array(count).map((_, k) => BigInt(species) << shift | BigInt(k));
  const cells = pic.grid?.axes.reduce((product, { cells }) => product * formulas.get(cells), 1) ?? 1;
  const taken = pic.species.flatMap(({ source }, index) => {
    if (source === undefined) return [];
    const size = source.kind === "bunch" ? formulas.get(source.particles) : cells * formulas.get(source.perCell);
    return [[BigInt(index) << shift, (BigInt(index) << shift) + BigInt(size)]];
  });
  for (let group = 0n; group < ID_GROUPS; group++) {
    const ids = own.map((value) => value ^ group << shift);
    if (taken.some(([from, to]) => ids.some((value) => value >= from && value < to))) continue;
    if (others.size === 0 || repeatedId([ids, ...[...others.values()].map(({ id }) => id)]) === undefined) return ids;
  }
  return new BigUint64Array(count).map((_, k) => BigInt(species) << shift | BigInt(k));
}
