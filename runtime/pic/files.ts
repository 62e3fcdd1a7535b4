// Gets the particles of species that load from files, checks them, and sums them up for the planner.
import * as Portable from "../../math/mod.ts";
import { concatenate } from "../concatenate.ts";
import { outsideTest } from "./extent.ts";
import { doubt, fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { ParticleReader, ParticleTable } from "../outputs/dumps.ts";
import { describeSpecies } from "../outputs/particles.ts";
import { PIC_VARIABLES } from "../program/pic_plan.ts";
import type { Diagnostic, PicProgram } from "../program/program.ts";
import { SERIAL_BITS } from "../program/storage.ts";

/** All that a plan needs of the files, as JSON. */
export interface FileSurvey {
  readonly species: readonly {
    readonly name: string;
    readonly count: number;
    /** A few particles, among them the outermost and the slowest. */
    readonly samples: readonly { readonly position: readonly number[]; readonly momentum: readonly number[] }[];
  }[];
  readonly salt: number;
  readonly warnings: readonly Diagnostic[];
}

/** A checked table, by the index of its species. Its ids are unique in the run. */
export type Tables = ReadonlyMap<number, ParticleTable & { readonly id: BigUint64Array }>;

/** As for a script's own vectors, this leaves room for a unit vector of five digits. */
const MAX_POLARIZATION = 1.0001;
const EVEN_SAMPLES = 5;
/** Values that the bits of an id between its serial number and its top bit can take. */
const ID_GROUPS = 2n ** BigInt(63 - SERIAL_BITS);

/** A fault in the file of a species. */
export function fileError({ pic }: PicProgram, species: number, message: string, help: string): SetupError {
  const { path, place } = pic.storage.species[species].file!;
  const text = `Cannot load \`${pic.species[species].name}\` from "${path}": ${message}`;
  return new SetupError([fault("bad-file", text, help, place)]);
}

/** @throws {SetupError} If a species loads from a file. */
export function refuseUnreadFiles({ pic }: PicProgram): void {
  const help = "Pass `readParticles` to `Simulation.create` or `Simulation.planWithFiles`; docs/api.md shows how";
  const faults = pic.storage.species.flatMap(({ file }, k) =>
    file
      ? [
        fault(
          "no-reader",
          `\`${pic.species[k].name}\` loads from a file, and nothing was given to read it`,
          help,
          file.place,
        ),
      ]
      : []
  );
  if (faults.length > 0) throw new SetupError(faults);
}

function sizeAt([x, y, z]: readonly Float64Array[], k: number): number {
  return Portable.hypot(x[k], y[k], z[k]);
}

function checkTable(program: PicProgram, species: number, table: ParticleTable): void {
  const { count, position, momentum, weight, polarization, id, generation, birthTime } = table;
  const vectors = { position, momentum, ...polarization && { polarization } };
  const columns = [...Object.values(vectors).flat(), ...[weight, id, generation, birthTime].filter((column) => column)];
  if (
    Object.values(vectors).some((parts) => parts?.length !== 3) || columns.some((column) => column?.length !== count)
  ) {
    const message = `its table does not hold ${count} of each value, with three components to a vector`;
    throw fileError(program, species, message, "Check what `readParticles` returns");
  }
  const demand = (
    what: string,
    wanted: string,
    value: (k: number) => number,
    holds: (value: number) => boolean,
  ): void => {
    for (let k = 0; k < count; k++) {
      if (holds(value(k))) continue;
      const message = `the ${what} of particle ${k + 1} of ${count} must be ${wanted}, but is ` +
        `${formatNumber(value(k), 6)}`;
      throw fileError(program, species, message, "Correct that particle, or take it out of the file");
    }
  };
  for (const [name, parts] of Object.entries(vectors)) {
    parts.forEach((part, axis) => demand(`${name}.${"xyz"[axis]}`, "finite", (k) => part[k], Number.isFinite));
  }
  if (weight) demand("weight", "finite and above 0", (k) => weight[k], (value) => value > 0 && value < Infinity);
  if (birthTime) demand("birth time", "finite", (k) => birthTime[k], Number.isFinite);
  if (generation) demand("generation", "0 or more", (k) => generation[k], (value) => value >= 0);
  if (polarization) {
    demand(
      "length of the polarization",
      "1 at most",
      (k) => sizeAt(polarization, k),
      (size) => size <= MAX_POLARIZATION,
    );
  }
  if (program.pic.storage.species[species].kind === "photon") {
    demand("momentum", "other than 0 for a photon", (k) => sizeAt(momentum, k), (size) => size > 0);
  }
  const twice = id && repeatedId([id]);
  if (twice !== undefined) {
    throw fileError(program, species, `two particles have the id ${twice}`, "Give each its own, or leave the ids out");
  }
}

function repeatedId(lists: readonly BigUint64Array[]): bigint | undefined {
  const all = concatenate(BigUint64Array, lists);
  return all.sort().find((id, k) => id === all[k + 1]);
}

/** The polarization that the script gives, at each particle. */
function scriptedPolarization(
  program: PicProgram,
  formulas: Formulas,
  species: number,
  table: ParticleTable,
): Float64Array[] {
  const { value, place } = program.pic.storage.species[species].file!.polarization!;
  const parts = value.map(() => new Float64Array(table.count));
  for (let k = 0; k < table.count; k++) {
    PIC_VARIABLES.position.forEach((name, axis) => formulas.set(name, table.position[axis][k]));
    value.forEach((formula, axis) => parts[axis][k] = formulas.get(formula));
    if (sizeAt(parts, k) <= MAX_POLARIZATION) continue;
    const message =
      `The mean polarization of \`${program.pic.species[species].name}\` must have a length of 1 at most, ` +
      `but has ${formatNumber(sizeAt(parts, k))} at particle ${k + 1} of its file`;
    throw new SetupError([fault("out-of-range", message, "Divide it by its `norm(...)`", place)]);
  }
  return parts;
}

/**
 * Random numbers follow from ids, so no two species may share one. Where they would, this changes the bits that tell
 * species apart, which a script's `id` does not show.
 */
function uniqueIds(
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

function samplesOf({ count, position, momentum }: ParticleTable): FileSurvey["species"][number]["samples"] {
  const lowest = (value: (k: number) => number): number => {
    let best = 0;
    for (let k = 1; k < count; k++) if (value(k) < value(best)) best = k;
    return best;
  };
  const picks = new Set([
    ...Array.from({ length: EVEN_SAMPLES }, (_, k) => Math.floor(count * (k + 0.5) / EVEN_SAMPLES)),
    ...position.flatMap((part) => [lowest((k) => part[k]), lowest((k) => -part[k])]),
    lowest((k) => sizeAt(momentum, k)),
  ]);
  return [...count > 0 ? picks : []].map((k) => ({
    position: position.map((part) => part[k]),
    momentum: momentum.map((part) => part[k]),
  }));
}

function warningsOf({ pic }: PicProgram, formulas: Formulas, species: number, table: ParticleTable): Diagnostic[] {
  const { name } = pic.species[species];
  const { kind, file, columns } = pic.storage.species[species];
  const warnings: Diagnostic[] = [];
  const warn = (code: string, message: string, help: string): void =>
    void warnings.push(doubt(code, message, help, file!.place));
  const outside = (isPeriodic: boolean): number => {
    const isOutside = outsideTest(pic, formulas, isPeriodic);
    return table.position[0].reduce((count, _, k) => count + +isOutside(table.position, k), 0);
  };
  const beyond = outside(false);
  if (beyond > 0) {
    const message =
      `${beyond} of the ${table.count} particles of \`${name}\` start beyond the grid's sides, and were left out`;
    warn("beyond-sides", message, "Move the bunch, or widen the grid");
  }
  if (outside(true) > 0) {
    warn(
      "outside-grid",
      `Particles of \`${name}\` start outside the grid, and were wrapped round into it`,
      "Move the bunch, or widen the grid",
    );
  }
  if (table.count === 0) {
    warn("empty-file", `The file of \`${name}\` holds no particles`, "Check that it is the right one");
  }
  if (!table.polarization?.some((part) => part.some((value) => value !== 0))) return warnings;
  if (!columns.some(({ name }) => name === "polarization.x")) {
    warn(
      "unused-polarization",
      `Ions without a \`g_factor\` carry no spin, so that in the file of \`${name}\` is not used`,
      "Give them one, or take it out of the file",
    );
  } else if (file!.polarization) {
    const key = kind === "photon" ? "stokes" : "spin";
    warn(
      "unused-polarization",
      `\`${key}\` replaces the polarization in the file of \`${name}\``,
      `Remove \`${key}\` to keep the file's`,
    );
  }
  return warnings;
}

/**
 * Has no result for a script without files.
 *
 * @throws {SetupError}
 */
export async function readFiles(
  program: PicProgram,
  formulas: Formulas,
  read?: ParticleReader,
): Promise<{ tables: Tables; survey: FileSurvey } | undefined> {
  if (read === undefined) return void refuseUnreadFiles(program);
  const tables = new Map<number, ParticleTable & { id: BigUint64Array }>();
  const warnings: Diagnostic[] = [];
  let salt = 0;
  for (const [species, { file }] of program.pic.storage.species.entries()) {
    if (file === undefined) continue;
    let table: ParticleTable;
    try {
      table = await read({ ...describeSpecies(program, formulas, species), file: file.path });
    } catch (error) {
      const { message = String(error), help = "Check the file" } = Object(error) as { message?: string; help?: string };
      throw new SetupError([fault("bad-file", message, help, file.place)]);
    }
    checkTable(program, species, table);
    warnings.push(...warningsOf(program, formulas, species, table));
    for (const word of new Int32Array(table.id?.toSorted().buffer ?? new ArrayBuffer(0))) {
      salt = Math.imul(salt ^ salt >>> 15 ^ word, 0x9e3779b1) + 1 | 0;
    }
    tables.set(species, {
      ...table,
      ...file.polarization && { polarization: scriptedPolarization(program, formulas, species, table) },
      id: uniqueIds(program, formulas, species, table, tables),
    });
  }
  const species = [...tables].map(([index, table]) => ({
    name: program.pic.species[index].name,
    count: table.count,
    samples: samplesOf(table),
  }));
  return tables.size > 0 ? { tables, survey: { species, salt, warnings } } : undefined;
}
