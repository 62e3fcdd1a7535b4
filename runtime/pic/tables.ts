// From particles in SI to the columns that the kernels keep.
import * as Portable from "../../math/mod.ts";
import type { Formulas } from "../formulas.ts";
import { PIC_VARIABLES } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import type { Columns, EngineState } from "../engine.ts";
import { outsideTest } from "./extent.ts";
import { fileError } from "./file_checks.ts";
import type { Tables } from "./file_ids.ts";

/** Sizes whose squares are normal numbers. */
const RANGES = { f32: [2 ** -62, 2 ** 62], f64: [2 ** -510, 2 ** 510] } as const;

function columnsOf(program: PicProgram, formulas: Formulas, species: number, tables: Tables): Columns {
  const { grid, storage } = program.pic;
  const { kind, columns, momentumUnit } = storage.species[species];
  const { count, position, momentum, weight, polarization, id, generation, birthTime } = tables.get(species)!;
  const [unit, weightUnit] = [formulas.get(momentumUnit), formulas.get(storage.weightUnit)];
  const step = formulas.variable(PIC_VARIABLES.step);
  const words = new Int32Array(id.buffer, id.byteOffset, 2 * count);
  const values: Record<string, (k: number) => number> = {
    "weight": (k) => (weight?.[k] ?? 1) / weightUnit,
    "id.low": (k) => words[2 * k],
    "id.high": (k) => words[2 * k + 1],
    "generation": (k) => generation?.[k] ?? 0,
    "birth": () => 0,
    "birth.given": (k) => (birthTime?.[k] ?? 0) / step,
  };
  ["x", "y", "z"].forEach((name, axis) => {
    const [origin, spacing] = [formulas.get(storage.axes[axis].origin), formulas.get(storage.axes[axis].spacing)];
    const cells = grid?.axes[axis] && formulas.get(grid.axes[axis].cells);
    const place = (k: number): number => (position[axis][k] - origin) / spacing;
    const isWalled = cells !== undefined && grid!.axes[axis].side !== "periodic";
    const cell = (k: number): number =>
      isWalled ? Math.max(0, Math.min(cells - 1, Math.round(place(k)))) : Math.round(place(k));
    values[`cell.${name}`] = (k) => cells ? (cell(k) % cells + cells) % cells : cell(k);
    values[`offset.${name}`] = (k) => Math.max(-0.5, Math.min(0.5, place(k) - cell(k)));
    values[`u.${name}`] = (k) => momentum[axis][k] / unit;
    values[`polarization.${name}`] = (k) => polarization?.[axis][k] ?? 0;
  });

  const [least, most] = RANGES[program.precision];
  for (let k = 0; k < count; k++) {
    const u = Portable.hypot(momentum[0][k], momentum[1][k], momentum[2][k]) / unit;
    const share = values.weight(k);
    const isHeld = u < most && (kind !== "photon" || u > least);
    if (isHeld && share < most && share > least ** 1.5) continue;
    const message = `the ${isHeld ? "weight" : "momentum"} of particle ` +
      `${k + 1} of ${count} is beyond the range of ${program.precision}`;
    throw fileError(program, species, message, "Check the file's units; `--precision f64` has a wider range");
  }
  const Reals = program.precision === "f32" ? Float32Array : Float64Array;
  const isBeyond = outsideTest(program.pic, formulas, false);
  const kept = new Uint32Array(count).map((_, k) => k).filter((k) => !isBeyond(position, k));
  return Object.fromEntries(columns.map(({ name, type }) => {
    const [column, value] = [new (type === "int" ? Int32Array : Reals)(kept.length), values[name]];
    for (let k = 0; k < kept.length; k++) column[k] = value(kept[k]);
    return [name, column];
  }));
}

/**
 * Call this once the run is planned: the kernels' units follow from its step.
 *
 * @throws {SetupError}
 */
export function stateOfFiles(program: PicProgram, formulas: Formulas, tables: Tables): EngineState {
  const species = [...tables.keys()].map((
    index,
  ) => [program.pic.species[index].name, columnsOf(program, formulas, index, tables)]);
  return { species: Object.fromEntries(species), arrays: {} };
}
