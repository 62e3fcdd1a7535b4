// Maxwell's equations on a Yee grid: ∂B/∂t = −curl E and ∂E/∂t = curl B − J.
// Yee, IEEE Trans. Antennas Propag. 14, 302 (1966).
import { type Real, real, sum } from "../../ir/expr.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";

/** Reads an array of the grid, such as `E.x`, a number of points away along each axis. */
export type GridReader = (array: string, shift?: readonly number[]) => Real;

/** Whether this component of E, B or J lies half a cell beyond the nodes along `axis`. */
export function isStaggered(array: string, axis: number): boolean {
  return array.endsWith(`.${AXES[axis]}`) !== array.startsWith("B.");
}

function along(axis: number, points: number): number[] {
  return AXES.map((_, k) => k === axis ? points : 0);
}

/** Differences on a grid whose cells are crossed by light in 1/`courant` steps; one entry for each of its axes. */
export class Yee {
  constructor(readonly read: GridReader, readonly courant: readonly Real[]) {}

  vector(name: string): Vec3 {
    return new Vec3(AXES.map((axis) => this.read(`${name}.${axis}`)));
  }

  /** The derivative, which lies half a cell from the array's own points. */
  slope(array: string, axis: number): Real {
    if (axis >= this.courant.length) return real(0);
    const upper = isStaggered(array, axis) ? 0 : 1;
    return this.read(array, along(axis, upper)).sub(this.read(array, along(axis, upper - 1))).mul(this.courant[axis]);
  }

  curl(name: string): Vec3 {
    return Vec3.ZERO.map((_, k) => {
      const [next, last] = [(k + 1) % 3, (k + 2) % 3];
      return this.slope(`${name}.${AXES[last]}`, next).sub(this.slope(`${name}.${AXES[next]}`, last));
    });
  }

  /** B half a step later. */
  halfStepB(): Vec3 {
    return this.vector("B").sub(this.curl("E").scale(0.5));
  }

  /** E a step later. */
  stepE(current: Vec3): Vec3 {
    return this.vector("E").add(this.curl("B").sub(current));
  }

  /** div E, on the nodes. */
  divergence(): Real {
    return sum(AXES.map((name, axis) => this.slope(`E.${name}`, axis)));
  }

  /** E or B on the nodes: the mean of the nearest points of each component. */
  atNodes(name: string): Vec3 {
    return Vec3.ZERO.map((_, k) => {
      const array = `${name}.${AXES[k]}`;
      const shifts = this.courant.reduce(
        (shifts: number[][], _, axis) =>
          isStaggered(array, axis) ? [...shifts, ...shifts.map((shift) => shift.with(axis, -1))] : shifts,
        [[0, 0, 0]],
      );
      return sum(shifts.map((shift) => this.read(array, shift))).mul(1 / shifts.length);
    });
  }

  energyDensity(): Real {
    return this.vector("E").squared().add(this.vector("B").squared()).mul(0.5);
  }
}
