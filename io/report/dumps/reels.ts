import type { Dump } from "../../../runtime/outputs/dumps.ts";
import { fairShares } from "../blocks.ts";
import { inReadableUnits, type Source } from "../figures/source.ts";
import { PartedFrame } from "./mesh_parts.ts";
import { meshFigure, type MeshReel, meshSize, shrinkMesh, withMesh } from "./meshes.ts";
import { particleFigure, type ParticleReel, particlesSize, shrinkParticles, withParticles } from "./particles.ts";

/** Numbers kept of all outputs together: about what a page has room for. */
export const CAPACITY = 1_600_000;
/** A mesh suffers more from thinning than a sample of particles does. */
const MESH_WEIGHT = 3;

export type AnyReel = MeshReel | ParticleReel;

function isMesh(reel: AnyReel): reel is MeshReel {
  return reel.kind === "mesh" || reel.kind === "spectrum";
}

function sizeOf(reel: AnyReel): number {
  return isMesh(reel) ? meshSize(reel) : particlesSize(reel);
}

/** Thinned copies of a run's dumps. Their size has a bound that does not depend on that of the dumps. */
export class Reels {
  protected reels = new Map<string, AnyReel>();
  #parted?: PartedFrame;

  /** The figures that they give, by output. */
  sources(): Map<string, Source> {
    const sourceOf = (reel: AnyReel): Source => ({
      size: sizeOf(reel),
      figure: (limit) =>
        isMesh(reel)
          ? inReadableUnits(meshFigure(shrinkMesh(reel, limit)))
          : particleFigure(shrinkParticles(reel, limit)),
    });
    return new Map([...this.reels].map(([name, reel]) => [name, sourceOf(reel)]));
  }

  /** Takes what it needs, and keeps no reference to the dump. A step that comes again replaces the earlier one. */
  add(dump: Dump): void {
    if ("part" in dump && dump.part) {
      if (dump.part.first === 0) this.#parted = new PartedFrame(dump);
      this.#parted!.add(dump);
      if (dump.part.end < dump.axes[0].count) return;
    }
    const before = this.reels.get(dump.name);
    this.reels.set(
      dump.name,
      "species" in dump
        ? withParticles(before as ParticleReel | undefined, dump)
        : dump.part
        ? this.#parted!.after(before as MeshReel | undefined)
        : withMesh(before as MeshReel | undefined, dump),
    );
    const reels = [...this.reels.values()];
    const shares = fairShares(reels.map(sizeOf), CAPACITY, reels.map((reel) => isMesh(reel) ? MESH_WEIGHT : 1));
    reels.forEach((reel, k) =>
      this.reels.set(reel.name, isMesh(reel) ? shrinkMesh(reel, shares[k]) : shrinkParticles(reel, shares[k]))
    );
  }
}
