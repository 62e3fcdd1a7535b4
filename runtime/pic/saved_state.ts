// Checks a saved state before kernels see it: they index their arrays by a particle's cell and offset, unguarded.
import { requireSound } from "../checkpoint/shapes.ts";
import type { EngineState } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import { laterArrays, STORED_FIELDS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { storedCells } from "./extent.ts";

function within(values: ArrayLike<number>, low: number, high: number): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] >= low && values[k] <= high)) return false;
  return true;
}

/**
 * @param isWhole It is of the whole grid, and not one rank's piece.
 * @throws {SetupError}
 */
export function requireSoundState(program: PicProgram, formulas: Formulas, state: EngineState, isWhole: boolean): void {
  const { pic } = program;
  const cells = storedCells(program, formulas);
  requireSound(Object.keys(state.species).length === pic.species.length, "its species");
  pic.species.forEach(({ name }, index) => {
    const columns = Object.hasOwn(state.species, name) ? state.species[name] : {};
    const count = columns.weight?.length;
    const isComplete = pic.storage.species[index].columns.every(({ name, type }) =>
      name in columns && columns[name] instanceof Int32Array === (type === "int")
    );
    const isPlaced = (size: number, axis: number): boolean =>
      within(columns[`cell.${"xyz"[axis]}`], 0, size - 1) && within(columns[`offset.${"xyz"[axis]}`], -1, 1);
    const counts = state.tiles?.counts[name];
    const isTiled = !state.tiles ||
      (counts instanceof Int32Array && within(counts, 0, count) && counts.reduce((a, b) => a + b, 0) === count &&
        state.tiles.tallies.length === 3 * counts.length);
    requireSound(
      isComplete && Object.values(columns).every(({ length }) => length === count) && cells.every(isPlaced) && isTiled,
      `the particles of \`${name}\``,
    );
  });
  requireSound(!state.tiles || Object.keys(state.tiles.counts).length === pic.species.length, "its tiles");
  if (!pic.grid) return;
  const points = isWhole ? cells.reduce((a, b) => a * b) : state.arrays[STORED_FIELDS[0]]?.length;
  const kept = [...STORED_FIELDS, ...laterArrays(pic).filter((name) => name && Object.hasOwn(state.arrays, name))];
  requireSound(points >= 0 && kept.every((name) => state.arrays[name!]?.length === points), "its fields");
}
