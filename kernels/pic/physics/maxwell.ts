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

/** A shift of so many points along one axis. */
export function along(axis: number, points: number): number[] {
  return AXES.map((_, k) => k === axis ? points : 0);
}

export function unitAlong(axis: number): Vec3 {
  return new Vec3(along(axis, 1));
}

/**
 * How Cowan's solver averages a derivative along `axis` over the axes across it: the weight of the points so far away.
 * Light along the finest axis then has no dispersion at a step of one cell.
 * Cowan et al., Phys. Rev. ST Accel. Beams 16, 041303 (2013).
 */
function cowanWeights(courant: readonly Real[], axis: number): [shift: number[], weight: Real][] {
  const finest = courant.reduce((a, b) => a.max(b));
  const ratios = AXES.map((_, k) => courant[k]?.div(finest).square() ?? real(0));
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
  const [ra, rb] = [ratios[a], ratios[b]];
  const share = courant.length < 3 ? real(0) : ra.mul(rb).div(ra.mul(rb).add(ratios[axis].mul(ra.add(rb))));
  const side = real(1).sub(share.mul(ratios[axis])).mul(1 / 8);
  const corner = ra.mul(rb).mul(real(0.5).sub(share)).mul(1 / 8);
  const others = [-1, 1].flatMap((points): [number[], Real][] => [
    [along(a, points), ra.mul(side)],
    [along(b, points), rb.mul(side)],
    [along(a, points).with(b, points), corner],
    [along(a, points).with(b, -points), corner],
  ]);
  return [[[0, 0, 0], real(1).sub(sum(others.map(([, weight]) => weight)))], ...others];
}

/** Differences on a grid whose cells are crossed by light in 1/`courant` steps; one entry for each of its axes. */
export class Yee {
  constructor(readonly read: GridReader, readonly courant: readonly Real[], readonly solver: "yee" | "cowan" = "yee") {}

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

  /** The part of the curl that comes from derivatives along one axis. */
  curlAlong(name: string, axis: number): Vec3 {
    return unitAlong(axis).cross(new Vec3(AXES.map((part) => this.slope(`${name}.${part}`, axis))));
  }

  /** The part of ∂B/∂t that comes from derivatives along one axis. */
  faradayAlong(axis: number): Vec3 {
    const weights = this.solver === "cowan" ? cowanWeights(this.courant, axis) : [[[0, 0, 0], real(1)] as const];
    return weights.reduce((total, [across, weight]) => {
      const beside = new Yee((array, shift) => this.read(array, across.map((at, k) => at + shift![k])), this.courant);
      return total.sub(beside.curlAlong("E", axis).scale(weight));
    }, Vec3.ZERO);
  }

  /** What B gains in so many steps. */
  faraday(steps: number): Vec3 {
    if (this.solver === "yee") return this.curl("E").scale(-steps);
    return this.courant.reduce((total, _, axis) => total.add(this.faradayAlong(axis)), Vec3.ZERO).scale(steps);
  }

  /** B half a step later. */
  halfStepB(): Vec3 {
    return this.vector("B").add(this.faraday(0.5));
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

  /** With the product of B half a step before and after in the place of B², which is what the leapfrog conserves. */
  conservedEnergyDensity(): Real {
    return this.energyDensity().sub(this.faraday(0.5).squared().mul(0.5));
  }
}
