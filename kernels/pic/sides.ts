// What the grid's sides do to particles.
import { type Int, type Mask, mask, real } from "../ir/expr.ts";
import type { Vec3 } from "../ir/vec3.ts";
import type { PicContext } from "./context.ts";
import type { Move } from "./geometry.ts";
import { NEXT } from "./grid/extent.ts";

export interface Flight extends Move {
  /** The momentum, after any reflection. */
  readonly u: Vec3;
  /** The spin or Stokes vector, if a reflection can change it. */
  readonly mirrored?: Vec3;
  /** Whether the particle is to be removed. */
  readonly hasLeft: Mask;
}

/**
 * One step of a particle of this species from its stored position. Charge must never vanish where the field can see it:
 * one that a conductor absorbs stops on it, where its image cancels it, and one that crosses an absorbing side goes on
 * until its shape has left the grid. A mirror reverses the handedness of a photon's basis, and with it ξ1 and ξ2.
 */
export function fly(context: PicContext, species: number, u: Vec3, velocity: Vec3, polarization: Vec3): Flight {
  const { geometry } = context;
  const from = geometry.storedPoint();
  const free = geometry.move(from, velocity);
  const [axes, jumps] = [[...free.point.axes], [...free.jumps]];
  let [hasLeft, handedness] = [mask(false), real(1)];
  for (const extent of geometry.extents) {
    const { axis, boundary } = extent;
    const side = context.setup.species[species].sides[axis];
    if (side === "reflecting" || (side === "absorbing" && boundary !== side)) {
      const [{ cell }, to, jump] = [from.axes[axis]!, axes[axis]!, jumps[axis] as Int];
      const hits = cell.eq(0).and(jump.eq(-1)).or(cell.eq(extent.cells.sub(1).toInt()).and(jump.eq(1)));
      const offset = side === "reflecting" ? to.offset.neg() : jump.toReal().mul(0.5);
      axes[axis] = { cell: hits.selectInt(cell, to.cell), offset: hits.select(offset, to.offset) };
      jumps[axis] = hits.selectInt(0, jump);
      if (side === "absorbing") hasLeft = hasLeft.or(hits);
      else {
        u = u.map((part, k) => k === axis ? hits.select(part.neg(), part) : part);
        handedness = hits.select(handedness.neg(), handedness);
      }
    }
    if (boundary !== "absorbing") continue;
    const reach = context.traits[species].hasCharge ? extent.reach : 0;
    hasLeft = hasLeft.or(extent.holds(extent.placeOf(axes[axis]!.cell, NEXT), reach).not());
  }
  const { isPhoton, isPolarized } = context.traits[species];
  const mirrored = isPhoton && isPolarized && handedness.value !== 1
    ? polarization.map((part, k) => k < 2 ? part.mul(handedness) : part)
    : undefined;
  return { point: { ...free.point, axes }, jumps, u, mirrored, hasLeft };
}

/** Whether a particle lies between the sides. Scripts see no others. */
export function isOnGrid({ geometry }: PicContext): Mask {
  const point = geometry.storedPoint();
  return geometry.extents.filter(({ boundary }) => boundary === "absorbing")
    .reduce((all, extent) => all.and(extent.holds(extent.placeOf(point.axes[extent.axis]!.cell))), mask(true));
}

/** Whether the sides can remove particles of this species. */
export function canLeave({ setup, geometry }: PicContext, species: number): boolean {
  const { sides } = setup.species[species];
  return geometry.extents.some(({ boundary, axis }) => boundary === "absorbing" || sides[axis] === "absorbing");
}
