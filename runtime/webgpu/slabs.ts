// The grid on the device. If it does not fit one binding, it is cut across its last axis into slabs with ghost planes.
import { fault, SetupError } from "../errors.ts";
import { formatBytes } from "../format.ts";
import type { Place } from "../program/program.ts";
import { GHOST_PLANES, type Part } from "../program/webgpu_abi.ts";
import type { Bound, Queue } from "./queue.ts";

/** Three components of two words each. */
const SUM_WORDS = 6;

export interface Slab {
  readonly part: Part & { readonly first_plane: number; readonly planes: number; readonly ghosts: number };
  readonly bound: Required<Pick<Bound, "fields" | "sums">>;
}

export class Slabs {
  /** None without a grid. */
  readonly all: readonly Slab[] = [];
  /** Describes the whole grid, to a kernel that binds none of it. */
  readonly whole: Part;
  readonly planePoints: number;

  /** @param arrays How many a point has in `fields`. */
  constructor(readonly queue: Queue, cells: readonly number[], readonly arrays: number, place: Place) {
    const { gpu } = queue;
    this.whole = { cells_x: cells[0] ?? 1, cells_y: cells[1] ?? 1, cells_z: cells[2] ?? 1 };
    this.planePoints = cells.slice(0, -1).reduce((a, b) => a * b, 1);
    if (cells.length === 0) return;

    const planes = cells.at(-1)!;
    const planeBytes = 4 * this.planePoints * Math.max(arrays, SUM_WORDS);
    const fitting = Math.floor(gpu.limits.bindingBytes / planeBytes);
    const ghosts = planes <= fitting ? 0 : GHOST_PLANES;
    const count = Math.ceil(planes / (fitting - 2 * ghosts));
    // Each ghost plane must belong to the very next slab.
    if (!(count > 0 && Math.floor(planes / count) >= ghosts)) {
      const message = `A plane of this grid takes ` +
        `${formatBytes(planeBytes)}, too much to split it over the GPU's bindings of ${
          formatBytes(gpu.limits.bindingBytes)
        }`;
      throw new SetupError([
        fault("too-large", message, "Make the grid's last axis its longest, or use the backend `wasm`", place),
      ]);
    }
    this.all = Array.from({ length: count }, (_, k): Slab => {
      const [first, end] = [k, k + 1].map((edge) => Math.floor(edge * planes / count));
      const bytes = 4 * this.planePoints * (end - first + 2 * ghosts);
      return {
        part: { ...this.whole, first_plane: first, planes: end - first, ghosts },
        bound: { fields: gpu.storage(bytes * arrays), sums: gpu.storage(bytes * SUM_WORDS) },
      };
    });
  }

  get isSplit(): boolean {
    return this.all.length > 1;
  }

  /** What a kernel on particles must be run with in turn: the slabs or, without a grid, nothing. */
  get orWhole(): readonly { readonly part: Part; readonly bound: Bound }[] {
    return this.all.length > 0 ? this.all : [{ part: this.whole, bound: {} }];
  }

  /** Runs a kernel on every point. */
  dispatch(kernel: string, part: Part = {}, bound: Bound = {}): void {
    for (const slab of this.all) {
      this.queue.dispatch({
        kernel,
        part: { ...slab.part, ...part },
        bound: { ...slab.bound, ...bound },
        items: slab.part.planes * this.planePoints,
      });
    }
  }

  /** Copies the fields to the neighbours' ghost planes. */
  mirror(): void {
    const words = this.arrays * this.planePoints;
    for (const { ghost, owner, ghostPlane, ownPlane } of this.#seams()) {
      this.queue.copy(
        owner.bound.fields,
        ownPlane * words,
        ghost.bound.fields,
        ghostPlane * words,
        GHOST_PLANES * words,
      );
    }
  }

  /** Moves what particles added to ghost planes to the slabs that own them. */
  fold(): void {
    const sums = 3 * this.planePoints;
    for (const { ghost, owner, ghostPlane, ownPlane } of this.#seams()) {
      const part = { source: ghostPlane * sums, destination: ownPlane * sums, items: GHOST_PLANES * sums };
      this.queue.dispatch({
        kernel: "fold_ghosts",
        part,
        bound: { particles: ghost.bound.sums, sums: owner.bound.sums },
        items: part.items,
      });
    }
  }

  /** Each run of ghost planes, and the planes that it stands for, counted within their buffers. */
  #seams(): { ghost: Slab; owner: Slab; ghostPlane: number; ownPlane: number }[] {
    return (this.isSplit ? this.all : []).flatMap((lower, k) => {
      const upper = this.all[(k + 1) % this.all.length];
      return [
        { ghost: lower, owner: upper, ghostPlane: GHOST_PLANES + lower.part.planes, ownPlane: GHOST_PLANES },
        { ghost: upper, owner: lower, ghostPlane: 0, ownPlane: lower.part.planes },
      ];
    });
  }
}
