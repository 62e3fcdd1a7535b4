// What is wrong or doubtful in the particles of a file.
import { MAX_POLARIZATION } from "../../math/constants.ts";
import * as Portable from "../../math/mod.ts";
import { outsideTest } from "./extent.ts";
import { doubt, fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { ParticleTable } from "../outputs/dumps.ts";
import type { Diagnostic, PicProgram } from "../program/program.ts";
import { repeatedId } from "./file_ids.ts";

/** A fault in the file of a species. */
export function fileError({ pic }: PicProgram, species: number, message: string, help: string): SetupError {
  const { path, place } = pic.storage.species[species].file!;
  const text = `Cannot load \`${pic.species[species].name}\` from "${path}": ${message}`;
  return new SetupError([fault("bad-file", text, help, place)]);
}

export function sizeAt([x, y, z]: readonly Float64Array[], k: number): number {
  return Portable.hypot(x[k], y[k], z[k]);
}

export function checkTable(program: PicProgram, species: number, table: ParticleTable): void {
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

export function warningsOf(
  { pic }: PicProgram,
  formulas: Formulas,
  species: number,
  table: ParticleTable,
): Diagnostic[] {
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
