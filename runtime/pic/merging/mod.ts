// Merges the particles of a species. It runs on the host for either backend: a merge removes a quarter of the particles
// at least, so its cost for each one that is born stays bounded.
import { AXES, LIGHT_SPEED } from "../../constants.ts";
import type { Formulas } from "../../formulas.ts";
import type { RunPlan } from "../../plan.ts";
import type { PicProgram } from "../../program/program.ts";
import type { PicEngine } from "../engine.ts";
import { storedCells } from "../extent.ts";
import { type Flock, takeFlock } from "./flock.ts";
import { Crossings } from "./gauss.ts";
import { findGroups, type Groups } from "./groups.ts";
import { mergeGroups } from "./vranic.ts";

/** Where single cells hold too few particles without a charge, blocks this many cells wide are tried. */
const BLOCKS = [2, 4];
/** In cells, without smoothing: how far a merge's current gets by a particle's shape, and to a conductor's image and back. */
const CURRENT_REACH = 6;

export class Merger {
  constructor(
    readonly program: PicProgram,
    readonly formulas: Formulas,
    readonly plan: RunPlan,
    readonly engine: PicEngine,
  ) {}

  /** Brings a species down to `wanted` particles, or as near as can be. Returns how many are left. */
  async merge(species: number, wanted: number): Promise<number> {
    const { program: { pic }, formulas, plan, engine } = this;
    const { name, merging } = pic.species[species];
    const charge = formulas.get(merging!.chargeDensity);
    const reach = charge === 0 ? 0 : CURRENT_REACH + pic.grid!.smoothing;
    const flock = await takeFlock(engine, species, storedCells(this.program, formulas), reach);
    const { columns } = flock;
    let groups = this.#group(flock, 1, wanted);
    for (const block of charge === 0 && pic.grid ? BLOCKS : []) {
      if (groups.total > wanted) groups = this.#group(flock, block, wanted);
    }
    const crossings = charge === 0 ? undefined : this.#crossings(flock);
    const merged = mergeGroups(
      columns,
      groups,
      { isMassless: pic.storage.species[species].kind === "photon", gridAxes: plan.cells.length },
      crossings && ((members, merged, index) => crossings.gather(columns, members, merged, index)),
    );
    const arrays = crossings ? await engine.saveArrays() : {};
    crossings?.applyTo(
      arrays,
      pic.grid!.axes.map(({ spacing }) => charge * formulas.get(spacing) / (LIGHT_SPEED * plan.step)),
    );
    await engine.load({ species: { [name]: merged }, arrays });
    return groups.total;
  }

  #crossings({ planes }: Flock): Crossings {
    const { axes, smoothing } = this.program.pic.grid!;
    const filterAxes = storedCells(this.program, this.formulas)
      .map((stored, k) => ({
        stored,
        cells: this.plan.cells[k],
        reflects: axes[k].side === "reflecting",
        held: k === axes.length - 1 && planes || Array.from({ length: stored }, (_, point) => point),
      }));
    return new Crossings(filterAxes, smoothing);
  }

  #group(flock: Flock, block: number, wanted: number): Groups {
    const { columns } = flock;
    const cells = storedCells(this.program, this.formulas);
    const homes = new Int32Array(columns.weight.length);
    cells.forEach((count, axis) => {
      const own = columns[`cell.${AXES[axis]}`];
      for (let k = 0; k < homes.length; k++) homes[k] = homes[k] * count + Math.floor(own[k] / block);
    });
    return findGroups(flock, homes, AXES.slice(cells.length).filter((axis) => `cell.${axis}` in columns), wanted);
  }
}
