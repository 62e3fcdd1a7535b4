// From the records of particles to what a dump holds of them.
import { AXES } from "../constants.ts";
import type { Formulas } from "../formulas.ts";
import { PIC_VARIABLES } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { RANK_BITS } from "../program/storage.ts";
import type { ParticleRecords, ParticleRequest } from "./dumps.ts";
import { indices, type Records, sortedOrder } from "./records.ts";

const RANK_MASK = 2 ** RANK_BITS - 1;

export function describeSpecies({ pic }: PicProgram, formulas: Formulas, index: number): Omit<ParticleRequest, "file"> {
  const { kind, charge, mass } = pic.storage.species[index];
  return {
    species: pic.species[index].name,
    kind,
    charge: formulas.get(charge),
    mass: formulas.get(mass),
    gridAxes: pic.grid?.axes.length ?? 0,
  };
}

/** The records of one species. */
export class RecordedParticles {
  /** Of each record. A starting particle's ends in the `id` that the script sees. */
  readonly ids: BigUint64Array;

  constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly species: number,
    readonly records: Records,
  ) {
    const { source } = program.pic.species[species];
    const all = indices(records.count);
    const [low, high] = [records.ints("id.low", all), records.ints("id.high", all)];
    const perCell = source?.kind === "plasma" ? formulas.get(source.perCell) : 0;
    const words = new Uint32Array(2 * records.count);
    for (let k = 0; k < records.count; k++) {
      // A plasma's particle is known to the kernels by its cell, and its rank there.
      const isRanked = perCell > 0 && high[k] >= 0;
      const serial = isRanked ? low[k] * perCell + (high[k] & RANK_MASK) : low[k];
      words[2 * k] = serial;
      words[2 * k + 1] = isRanked ? (high[k] & ~RANK_MASK) + Math.floor(serial / 2 ** 32) : high[k];
    }
    this.ids = new BigUint64Array(words.buffer);
  }

  /** @param wanted The ids to keep; by default all. */
  read(wanted?: ReadonlySet<bigint>): ParticleRecords {
    const { program, formulas, records, ids } = this;
    const { axes, weightUnit, species } = program.pic.storage;
    const order = wanted ? sortedOrder(ids).filter((k) => wanted.has(ids[k])) : sortedOrder(ids);
    /** (whole + part) size + start, in f64. */
    const join = (whole: string, part: string, size: number, start: number): Float64Array => {
      const parts = records.reals(part, order);
      const values = new Float64Array(records.ints(whole, order));
      for (let k = 0; k < values.length; k++) values[k] = start + size * (values[k] + parts[k]);
      return values;
    };
    const unitSI = formulas.get(species[this.species].momentumUnit);
    return {
      ...describeSpecies(program, formulas, this.species),
      pusher: program.pic.pusher,
      count: order.length,
      id: new BigUint64Array(order.length).map((_, k) => ids[order[k]]),
      position: axes.map(({ origin, spacing }, k) =>
        records.columns.some(({ name }) => name === `cell.${AXES[k]}`)
          ? join(`cell.${AXES[k]}`, `offset.${AXES[k]}`, formulas.get(spacing), formulas.get(origin))
          : new Float64Array(order.length).fill(NaN)
      ),
      momentum: AXES.map((axis) => ({ data: records.reals(`u.${axis}`, order), unitSI })),
      weight: { data: records.reals("weight", order), unitSI: formulas.get(weightUnit) },
      polarization: AXES.map((axis) => records.reals(`polarization.${axis}`, order)),
      chi: records.reals("chi", order),
      generation: records.ints("generation", order),
      birthTime: join("birth", "birth.given", formulas.variable(PIC_VARIABLES.step), 0),
    };
  }
}
