// Gets the particles of species that load from files, checks them, and sums them up for the planner.
import { MAX_POLARIZATION } from "../../math/constants.ts";
import { fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { ParticleReader, ParticleTable } from "../outputs/dumps.ts";
import { describeSpecies } from "../outputs/particles.ts";
import { PIC_VARIABLES } from "../program/pic_plan.ts";
import type { Diagnostic, PicProgram } from "../program/program.ts";
import { checkTable, sizeAt, warningsOf } from "./file_checks.ts";
import { type Tables, uniqueIds } from "./file_ids.ts";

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

const EVEN_SAMPLES = 5;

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
