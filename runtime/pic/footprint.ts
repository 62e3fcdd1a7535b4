// The memory that a PIC run comes to use, beyond the bare numbers of its fields and particles.
import type { Footprint } from "../footprint.ts";
import type { Formulas } from "../formulas.ts";
import type { Extent } from "../plan.ts";
import { laterArrays, STORED_FIELDS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { Layout } from "../wasm/layout.ts";
import { Tiling } from "../wasm/tiling.ts";
import { storedCells } from "./extent.ts";
import { boxLength } from "./poisson_box.ts";

/** Of the operating system. */
const PAGE_BYTES = 4096;
/** The arrays of f64 that the solver of a bunch's field holds at once, with those that wait to be collected. */
const BOX_ARRAYS = 8;

/** A plasma's last page in each tile is half empty on average. */
function pagedBytes({ pic, wasm }: PicProgram, formulas: Formulas, { species }: Extent, tiling: Tiling): number {
  const cellsInTile = tiling.cells.reduce((count, cells, axis) => count * Math.min(cells, tiling.tileCells[axis]), 1);
  return species.reduce((bytes, { particles, bytesEach }, index) => {
    const { source } = pic.species[index];
    if (source?.kind !== "plasma") return bytes + particles * bytesEach;
    const pages = cellsInTile * formulas.get(source.perCell) / wasm!.pageParticles;
    return bytes + particles * bytesEach * (pages < 1 ? 1 : pages + 0.5) / pages;
  }, 0);
}

/** The arrays of absorbing layers span the grid, but only the pages in the layers are written. */
function unwrittenBytes({ pic: { grid } }: PicProgram, { arrayBytes, strides, widths }: Layout): number {
  return (grid?.extraArrays ?? []).reduce((bytes, { name }) => {
    const axis = name.startsWith("layer.") ? "xyz".indexOf(name.split(".")[2]) : -1;
    if (axis < 0) return bytes;
    const share = (2 * grid!.axes[axis].margin + 2 * PAGE_BYTES / strides[axis]) / widths[axis];
    return bytes + arrayBytes * Math.max(0, 1 - share);
  }, 0);
}

export function footprintOf(program: PicProgram, formulas: Formulas, plan: Extent): Footprint {
  const { pic } = program;
  const word = program.precision === "f32" ? 4 : 8;
  const arrays = pic.grid ? STORED_FIELDS.length + laterArrays(pic).filter(Boolean).length : 0;
  const fields = arrays * word * storedCells(program, formulas).reduce((a, b) => a * b, 1);
  const saved = plan.species.reduce((bytes, { particles, bytesEach }) => bytes + particles * bytesEach, fields);
  const box = (pic.grid?.axes ?? []).reduce(
    (points, axis, _, { length }) => points * boxLength({ ...axis, cells: formulas.get(axis.cells) }, length),
    1,
  );
  const atStart = pic.grid?.bunches.length ? fields + 8 * BOX_ARRAYS * box : 0;
  if (!program.wasm) return { held: plan.memory, saved, atStart };
  const tiling = new Tiling(program, formulas, plan);
  const layout = new Layout(program, formulas, tiling, 1);
  const held = layout.end - unwrittenBytes(program, layout) + pagedBytes(program, formulas, plan, tiling);
  return { held, saved, atStart };
}
