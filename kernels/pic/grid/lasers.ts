// Lasers on the grid. Each fills all that lies downstream of one plane in the guard of each side that it enters by. At
// t = 0 it is put there as the grid's own curl of its potentials; later the planes feed it in, as the boundary between a
// total and a scattered field (Taflove and Hagness, Computational Electrodynamics, ch. 5).
import { call, type Mask, mask, type Real, sum } from "../../ir/expr.ts";
import { AXES, Vec3 } from "../../ir/vec3.ts";
import { cutTail } from "../../math/tails.ts";
import type { LaserField } from "../../physics/laser.ts";
import { Scaled } from "../../script/scaled.ts";
import type { PicContext } from "../context.ts";
import type { GridPart, GridPass } from "../kernels.ts";
import { isStaggered, unitAlong } from "../physics/maxwell.ts";
import { E_UNIT, INDEX, STEP } from "../units.ts";
import { type Extent, NEXT } from "./extent.ts";
import { layerEntries, lossUpTo } from "./layers.ts";
import { added, extentsWith, type FieldName, offsetOf, part, readGrid, yeeOf } from "./parts.ts";

/** A laser that is closer than this to running along a side, in radians, does not enter by it. */
const GRAZING = 1e-9;

function otherField(field: FieldName): FieldName {
  return field === "E" ? "B" : "E";
}

export class GridLaser {
  /** The axes along which it may cross absorbing sides. */
  readonly #entries: readonly Extent[];

  constructor(readonly context: PicContext, readonly wave: LaserField) {
    this.#entries = extentsWith(context, "absorbing").filter(({ axis }) => wave.direction.parts[axis].value !== 0);
  }

  /** Whether any side feeds it. */
  get isFed(): Mask {
    return this.#entries.reduce((any, extent) => any.or(this.#enters(extent)), mask(false));
  }

  /** Adds E at t = 0, and B half a step before. */
  startPasses(): GridPass[] {
    const { context, wave } = this;
    const yee = yeeOf(context, (array, shift) => readGrid(`work.${array.at(-1)}`, shift));
    // What the grid's differences make of the wave number, in radians for a step of light.
    const wavenumber = sum(context.geometry.gridAxes.map(({ spacing, courant }, axis) => {
      const half = wave.wavenumber.mul(wave.direction.parts[axis]).mul(spacing).abs().mul(0.5).min(Math.PI / 2);
      return call("sin", half).mul(courant).mul(2).square();
    })).sqrt();
    return (["E", "B"] as const).flatMap((field) => {
      const time = Scaled.of(STEP.mul(field === "E" ? 0 : -0.5));
      const potential = Vec3.ZERO.map((_, k) =>
        wave.potentials(this.#position(`${otherField(field)}.${AXES[k]}`), time)[field].parts[k]
      ).scale(wave.amplitude.div(E_UNIT).div(wavenumber));
      const curlAlong = (axis: number): Vec3 =>
        (field === "E" ? yee.curlAlong("B", axis) : yee.faradayAlong(axis).scale(-1))
          .map((value, k) => value.mul(this.#share(`${field}.${AXES[k]}`, this.#entries)));
      const layers = extentsWith(context, "absorbing").map((extent) =>
        layerEntries(field, extent, (held) => held.add(curlAlong(extent.axis)))
      );
      const curl = yee.courant.map((_, axis) => curlAlong(axis)).reduce((a, b) => a.add(b));
      return [
        [part(`The potential of a laser's ${field}`, potential.map(cutTail).entries("work"))],
        [part(`A laser's ${field}`, Object.assign({}, added(field, curl), ...layers))],
      ];
    });
  }

  /** What a whole step of a field gains where its differences reach across a plane. */
  feedParts(field: FieldName): GridPart[] {
    return this.#entries.map((extent) => {
      const { axis } = extent;
      const inward = this.#isFromLow(extent).select(1, -1);
      // E lies on the plane, and B half a cell outside it.
      const place = field === "E" ? this.#plane(extent) : this.#plane(extent).sub(inward.max(0));
      const offset = field === "E" ? inward.mul(-0.5).sub(0.5) : inward.mul(0.5);
      const incident = this.#incident(otherField(field), INDEX.add(field === "E" ? 0.5 : 0), extent, offset);
      const factor = inward.mul(this.context.geometry.axes[axis].courant).mul(field === "E" ? -1 : 1);
      const change = unitAlong(axis).cross(incident).scale(extent.isAt(place).select(factor, 0));
      const band = extent.band(place, this.#enters(extent).select(1, 0));
      return part(`A laser enters along ${AXES[axis]}`, added(field, change), band);
    });
  }

  /** Where a window's plane moves on, the laser joins or leaves the points that it passes. */
  shiftParts(field: FieldName): GridPart[] {
    return this.#entries.filter(({ travel }) => travel).map((extent) => {
      const change = this.#incident(field, INDEX.add(field === "E" ? 1 : 0.5), extent).map((value, k) => {
        const [before, after] = [INDEX, NEXT].map((level) => this.#covers(`${field}.${AXES[k]}`, extent, level));
        return value.mul(after.select(1, 0).sub(before.select(1, 0)));
      });
      // The ring's two ends trade a cell too.
      const isNear = extent.holds(extent.here(), extent.guard + 2);
      const band = extent.band(this.#plane(extent), extent.isShifting.and(this.#enters(extent)).select(2, 0));
      return part("A laser's plane moves on", added(field, change.where(isNear, Vec3.ZERO)), band);
    });
  }

  #enters({ axis }: Extent): Mask {
    return this.wave.direction.parts[axis].abs().gt(GRAZING);
  }

  #isFromLow({ axis }: Extent): Mask {
    return this.wave.direction.parts[axis].gt(0);
  }

  #plane(extent: Extent): Real {
    return this.#isFromLow(extent).select(-extent.guard, extent.cells.add(extent.guard));
  }

  /** Whether an array's point lies downstream of the plane along one axis. */
  #covers(array: string, extent: Extent, level = INDEX): Mask {
    const [enters, isFromLow] = [this.#enters(extent), this.#isFromLow(extent)];
    const first = enters.and(isFromLow).select(this.#plane(extent), -extent.margin);
    const end = enters.and(isFromLow.not())
      .select(this.#plane(extent).add(isStaggered(array, extent.axis) ? 0 : 1), extent.stored);
    return extent.here(level).lt(end.toInt()).and(extent.here(level).lt(first.toInt()).not());
  }

  /** What is left of the laser at an array's point: nothing upstream of its planes, and less and less in the layers. */
  #share(array: string, extents: readonly Extent[]): Real {
    const loss = sum(
      extents.map((extent) => lossUpTo(extent, array).mul(this.wave.direction.parts[extent.axis]).abs()),
    );
    const isCovered = extents.reduce((all, extent) => all.and(this.#covers(array, extent)), mask(true));
    return isCovered.select(loss.neg().exp(), 0);
  }

  /** The field at a time level near the plane along `own`, at the points of each component or at `offset` along that axis. */
  #incident(field: FieldName, level: Real, own: Extent, offset?: Real): Vec3 {
    const others = this.#entries.filter((extent) => extent !== own);
    return Vec3.ZERO.map((_, k) => {
      const array = `${field}.${AXES[k]}`;
      const position = this.#position(array, (axis) => {
        if (axis === own.axis) return offset;
        const extent = others.find((extent) => extent.axis === axis);
        // A layer's implicit loss also slows a wave, as if the layer were thicker.
        const { courant } = this.context.geometry.axes[axis];
        return extent && lossUpTo(extent, array).mul(courant.mul(0.5)).add(offsetOf(array, axis));
      });
      const value = this.wave.field(position, Scaled.of(level.mul(STEP)))[field].parts[k];
      return cutTail(value.mul(this.#share(array, others)).mul(this.wave.amplitude.div(E_UNIT)));
    });
  }

  #position(array: string, offsetAlong?: (axis: number) => Real | undefined): Scaled[] {
    const { geometry } = this.context;
    return geometry.position(geometry.gridPoint((axis) => offsetAlong?.(axis) ?? offsetOf(array, axis)));
  }
}
