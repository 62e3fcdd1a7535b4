// Thins a mesh that comes in parts, without ever holding all of it.
import type { MeshDump } from "../../../runtime/outputs/dumps.ts";
import { blockCounts, mergeBlocks } from "../blocks.ts";
import { product } from "../model.ts";
import { type MeshReel, withMesh } from "./meshes.ts";

function blank(dump: MeshDump): MeshDump {
  return { ...dump, components: dump.components.map((part) => ({ ...part, data: new Float64Array() })) };
}

export class PartedFrame {
  /** A new reel of this mesh. Its blocks are never thicker than a part. */
  readonly #finest: MeshReel;
  readonly #blank: MeshDump;
  readonly #counts: readonly number[];
  readonly #values: Float64Array[];

  constructor(first: MeshDump) {
    this.#finest = withMesh(undefined, this.#blank = blank(first));
    this.#counts = blockCounts(first.axes.map(({ count }) => count), this.#finest.factors);
    this.#values = this.#finest.components.map(() => new Float64Array(product(this.#counts)));
  }

  add(dump: MeshDump): void {
    const { first, end } = dump.part!;
    const axes = dump.axes.with(0, { ...dump.axes[0], count: end - first });
    const { frames: [frame] } = withMesh({ ...this.#finest, axes, frames: [] }, { ...dump, axes });
    const start = first / this.#finest.factors[0] * product(this.#counts.slice(1));
    frame.components.forEach((values, k) => this.#values[k].set(values, start));
  }

  /** The reel with this frame, once all parts are in. */
  after(before: MeshReel | undefined): MeshReel {
    const reel = withMesh(before, this.#blank);
    const factors = reel.factors.map((factor, k) => factor / this.#finest.factors[k]);
    const components = this.#values.map((values) =>
      values.every((value) => value === 0) ? new Float64Array() : mergeBlocks(values, this.#counts, { factors })
    );
    return { ...reel, frames: reel.frames.with(-1, { ...reel.frames.at(-1)!, components }) };
  }
}
