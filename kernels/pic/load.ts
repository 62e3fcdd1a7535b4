// The particles that a run starts with.
import type { Bunch, Plasma, Term } from "../../dsl/mod.ts";
import { MAX_POLARIZATION, REST_MOMENTUM } from "../../math/constants.ts";
import { latticeVariable, peakDensityVariable } from "../../runtime/program/pic_plan.ts";
import { RANK_BITS } from "../../runtime/program/storage.ts";
import { host, type Int, int, intInput, type Mask, mask, type Real, real, TINY } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { normal, uniform, type Words } from "../math/random.ts";
import type { NoticeText } from "../script/notices.ts";
import { type Point, Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import { kineticEnergyAt } from "./attributes.ts";
import { LOADING, type PicContext } from "./context.ts";
import { Events } from "./events.ts";
import { describePoint } from "./felt_field.ts";
import type { SpeciesKernels } from "./kernels.ts";
import { drawThermalMomentum, drawThermalPhoton } from "./physics/thermal.ts";
import { ENERGY_UNIT } from "./units.ts";

function idOf(species: number, serial: Int, rank: Int): Words {
  return [serial, rank.or(species << RANK_BITS)];
}

/** Whether the cell is one that a window takes in during the run. */
function isFresh({ setup }: PicContext): Mask {
  return setup.grid?.window ? intInput("serial").lt(0) : mask(false);
}

/** A cell's number: along x first in the grid as it starts, and then column by column as a window takes them in. */
function serialOfCell(context: PicContext): Int {
  const { geometry } = context;
  if (geometry.extents.every(({ margin }) => margin === 0)) return intInput("serial");
  const { axes } = geometry.inLaboratory(geometry.gridPoint(() => real(0)));
  const numbered = (order: readonly number[]): Int =>
    order.reduce(
      (serial, k) => axes[k] ? serial.mul(geometry.extents[k].cells.toInt()).add(axes[k].cell) : serial,
      int(0),
    );
  return isFresh(context).selectInt(numbered([0, 2, 1]), numbered([2, 1, 0]));
}

/** The density for a stored weight of 1. */
function densityPerParticle({ geometry, constants }: PicContext, { perCell }: Plasma): Real {
  return geometry.weightUnit.mul(constants.host(perCell.value)).div(geometry.cellVolume);
}

interface Site {
  readonly point: Point;
  readonly weight: Real;
  readonly exists: Mask;
}

class Loader {
  densityNotice = -1;
  readonly #id: Words;

  constructor(readonly context: PicContext, readonly builder: Builder, readonly species: number) {
    this.#id = this.#setup.source!.kind === "plasma"
      ? idOf(species, serialOfCell(context), intInput("rank"))
      : idOf(species, intInput("serial"), int(0));
  }

  get #setup(): PicContext["setup"]["species"][number] {
    return this.context.setup.species[this.species];
  }

  write(): void {
    const { context, builder } = this;
    const source = this.#setup.source!;
    const { point, weight, exists } = source.kind === "bunch" ? this.#bunchSite(source) : this.#plasmaSite(source);
    builder.when(exists, {}, () => {
      const here = context.at(point, this.#drawn);
      const u = this.#momentum(here, point);
      if (source.kind === "plasma") {
        const energy = kineticEnergyAt(context, this.species, u);
        new Events(context, builder, this.species).tally("supplied", energy, isFresh(context), weight);
      }
      const values = {
        ...context.geometry.columns(point),
        ...u.entries("u"),
        ...this.#polarization(here, point).entries("polarization"),
        "weight": weight,
        "id.low": this.#id[0],
        "id.high": this.#id[1],
        "generation": int(0),
        "birth": int(0),
      };
      builder.emit(
        `birth.${this.species}`,
        Object.fromEntries(context.columns(this.species).map(({ name }) => [name, values[name as "weight"]])),
      );
      return {};
    });
  }

  #drawn = (leaf: Term): Scaled => {
    const words = this.context.draw(this.#id, LOADING, "script", Number(leaf.name));
    return Scaled.of(leaf.op === "normal" ? normal(words) : uniform(words[0]));
  };

  /** Refuses the script where `condition` holds. `message` may show `value` as {0}. */
  #refuse(condition: Mask, point: Point, text: Omit<NoticeText, "effect" | "code">, value: [Scaled, string]): number {
    const [where, figures] = describePoint(this.context, point, 1);
    const notice = { ...text, effect: "refuse", code: "out-of-range", message: `${text.message} at ${where}` } as const;
    return this.context.notices.raise(this.builder, condition, notice, [value, ...figures]);
  }

  #bunchSite({ particles, number, position }: Bunch): Site {
    const { geometry, constants, notices } = this.context;
    const { name } = this.#setup;
    const translator = new Translator(this.#drawn);
    const { point, isWrapped, isBeyond, isLost } = geometry.place(
      position?.value.map((term) => translator.value(term)) ?? AXES.map(() => Scaled.of(0)),
    );
    const place = position?.place ?? this.#setup.place;
    notices.raise(this.builder, isLost, {
      effect: "refuse",
      code: "out-of-range",
      message: `A position of \`${name}\` is not finite, or is too far from the others to be stored`,
      help: "Look in its formula for a division by 0, or a root of a negative number",
      place,
    });
    notices.raise(this.builder, isWrapped.and(isLost.not()), {
      effect: "warn",
      code: "outside-grid",
      message: `Particles of \`${name}\` start outside the grid, and were wrapped round into it`,
      help: "Move the bunch, or widen the grid",
      place,
    });
    if (isBeyond.value !== 0) {
      notices.raise(this.builder, isBeyond.and(isLost.not()), {
        effect: "warn",
        code: "beyond-sides",
        message: `Particles of \`${name}\` start beyond the grid's sides, and were left out`,
        help: "Move the bunch, or widen the grid",
        place,
      });
    }
    const each = number ? constants.host(number).div(constants.host(particles.value)) : real(1);
    const weight = each.div(geometry.weightUnit);
    if (number) {
      // Stored as 0 or as infinity, it would spoil every total.
      const least = TINY.square();
      notices.raise(this.builder, weight.gt(0).and(weight.lt(least)).or(weight.mul(least).gt(1)), {
        effect: "refuse",
        code: "out-of-range",
        message:
          `The \`number\` of \`${name}\` gives each particle a weight that is too large or too small to be stored`,
        help: "Bring it closer to `particles`, or use `--precision f64`",
        place: this.#setup.place,
      });
    }
    return { point, weight, exists: isLost.or(isBeyond).not() };
  }

  #plasmaSite(plasma: Plasma): Site {
    const { context } = this;
    const { geometry } = context;
    const offsets = plasma.placement === "regular" ? this.#latticeOffsets() : this.#randomOffsets(plasma.placement);
    const inCell = geometry.gridPoint((axis) => offsets[axis]);
    const point = geometry.point((axis) => inCell.axes[axis] ?? { cell: int(0), offset: real(0) });
    const density = context.at(inCell).value(plasma.density.value);
    const perParticle = densityPerParticle(context, plasma);
    const isInside = geometry.extents.reduce(
      (all, extent) => all.and(extent.holds(extent.here()).or(extent.travel ? isFresh(context) : mask(false))),
      mask(true),
    );
    const weight = density.over(perParticle).named("weight");
    const isSound = weight.ge(0).and(weight.isFinite());
    this.densityNotice = this.#refuse(isSound.not().and(isInside), inCell, {
      message: `The \`density\` of \`${this.#setup.name}\` must be finite and 0 or more, but is {0}`,
      help: "Bound its formula, say with `max(..., 0)`",
      place: plasma.density.place,
    }, [density, "m^-3"]);
    const peak = host(peakDensityVariable(this.species));
    const negligible = peak.div(perParticle).mul(2 ** -20);
    context.notices.raise(this.builder, peak.gt(0).and(negligible.sqrt().lt(TINY)), {
      effect: "refuse",
      code: "out-of-range",
      message: `The \`density\` of \`${this.#setup.name}\`, {0} at most, is too low to be stored with so short a step`,
      help: "Raise it, or use `--precision f64`",
      place: plasma.density.place,
    }, [[Scaled.of(peak), "m^-3"]]);
    // A far tail would carry currents too small to be normal numbers, but a plasma that is thin everywhere must stay.
    const least = TINY.mul(TINY.sqrt()).min(negligible).max(TINY.square());
    return { point, weight, exists: isSound.and(weight.gt(least)).and(isInside) };
  }

  #randomOffsets(owner: number): Real[] {
    const words = [0, 1].flatMap((index) =>
      this.context.draw(idOf(owner, this.#id[0], intInput("rank")), LOADING, "placement", index)
    );
    return words.map((word) => uniform(word).sub(0.5));
  }

  #latticeOffsets(): Real[] {
    let rest = intInput("rank").toReal();
    return this.context.geometry.gridAxes.map((_, axis) => {
      const count = host(latticeVariable(this.species, axis));
      const row = rest.add(0.5).div(count).floor();
      const offset = rest.sub(row.mul(count)).add(0.5).div(count).sub(0.5);
      rest = row;
      return offset;
    });
  }

  #momentum(here: Translator, point: Point): Vec3 {
    const { context, builder } = this;
    const { momentum, temperature, name, place } = this.#setup;
    const { mass, isPhoton } = context.traits[this.species];
    const unit = mass.mul(REST_MOMENTUM);
    let u = momentum ? new Vec3(momentum.value.map((term) => here.value(term).over(unit))) : Vec3.ZERO;
    this.#refuse(u.squared().isFinite().and(isPhoton && !temperature ? u.norm().gt(TINY) : mask(true)).not(), point, {
      message: `The \`momentum\` of \`${name}\` must be finite${isPhoton ? " and not 0" : ""}, but its size is {0}`,
      help: "Check its formula",
      place: momentum?.place ?? place,
    }, [Scaled.of(u.norm(), unit), "kg m/s"]);
    if (temperature) {
      const energy = here.value(temperature.value);
      const theta = energy.over(ENERGY_UNIT.mul(mass));
      const [bound, least] = isPhoton ? ["above 0", "1 eV"] : ["0 or more", "0"];
      this.#refuse((isPhoton ? theta.gt(TINY) : theta.ge(0)).and(theta.isFinite()).not(), point, {
        message: `The \`temperature\` of \`${name}\` must be finite and ${bound}, but is {0}`,
        help: `Bound its formula, say with \`max(..., ${least})\``,
        place: temperature.place,
      }, [energy, "J"]);
      const draw = (index: Int | number) => context.draw(this.#id, LOADING, "thermal", index);
      u = isPhoton ? drawThermalPhoton(theta, draw) : drawThermalMomentum(builder, theta, u, draw);
    }
    return u;
  }

  #polarization(here: Translator, point: Point): Vec3 {
    const { polarization, name } = this.#setup;
    if (polarization === undefined) return Vec3.ZERO;
    const vector = new Vec3(polarization.value.map((term) => here.value(term).over(1)));
    this.#refuse(vector.norm().le(MAX_POLARIZATION).not(), point, {
      message: `The mean polarization of \`${name}\` must have a length of 1 at most, but has {0}`,
      help: "Divide it by its `norm(...)`",
      place: polarization.place,
    }, [Scaled.of(vector.norm()), ""]);
    return vector;
  }
}

export function refillOf(context: PicContext, species: number): SpeciesKernels["refill"] {
  const { source } = context.setup.species[species];
  const [extent] = context.geometry.extents;
  return source?.kind !== "plasma" || !extent.travel ? undefined : {
    band: extent.band(extent.cells, extent.isShifting.select(1, 0)),
    perCell: context.constants.host(source.perCell.value).toInt(),
    heaviest: host(peakDensityVariable(species)).div(densityPerParticle(context, source)),
  };
}

/** The routine that loads a species, and the notice that it raises for a faulty density. */
export function loadRoutine(context: PicContext, species: number): { routine: Routine; densityNotice: number } {
  let loader: Loader;
  const routine = Builder.build((builder) => (loader = new Loader(context, builder, species)).write());
  return { routine, densityNotice: loader!.densityNotice };
}
