// The script's `field` blocks, as formulas of a point and a time.
import { type Field as InitialField, type Laser, type Place, SI, type VacuumSetup } from "../../dsl/mod.ts";
import { CRITICAL_FIELD } from "../../math/constants.ts";
import { SAMPLE, type SourcePlan } from "../../runtime/program/vacuum_plan.ts";
import { host, type Real, real } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { LaserField } from "../physics/laser.ts";
import type { Compilation } from "../script/compilation.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import { Field } from "./field.ts";

export interface Source {
  readonly name: string;
  readonly place: Place;
  readonly laser?: LaserField;
  /** In units of `unit` times E_S. An initial field takes no notice of the time. */
  at(position: readonly Scaled[], time: Real, unit: Real): Field;
}

function initialSource({ name, E, B }: InitialField): Source {
  return {
    name,
    place: (E ?? B)!.place,
    at(position, _, unit) {
      const translator = new Translator((leaf) => position["xyz".indexOf(leaf.name!)]);
      const vector = (setting: typeof E, size: number): Vec3 =>
        Vec3.ZERO.map((zero, k) => setting ? translator.value(setting.value[k]).over(unit.mul(size)) : zero);
      return new Field(vector(E, CRITICAL_FIELD), vector(B, CRITICAL_FIELD / SI.c));
    },
  };
}

function laserSource(context: Compilation<VacuumSetup>, block: Laser): Source {
  const laser = new LaserField(block, context.constants, context.setup.grid.axes.length);
  return {
    name: block.name,
    place: block.place,
    laser,
    at(position, time, unit) {
      const { E, B } = laser.field(position, Scaled.of(time));
      return new Field(E, B).scale(laser.amplitude.div(unit.mul(CRITICAL_FIELD)));
    },
  };
}

export function sourcesOf(context: Compilation<VacuumSetup>): Source[] {
  const { fields, lasers } = context.setup;
  return [...fields.map(initialSource), ...lasers.map((laser) => laserSource(context, laser))];
}

/** What lets the runtime sample a source. */
export function planSource(context: Compilation<VacuumSetup>, { name, place, laser, at }: Source): SourcePlan {
  const add = (value: Real): number => context.formulas.add(value);
  const position = [0, 1, 2].map((k) => Scaled.of(k < context.setup.grid.axes.length ? host(SAMPLE[k]) : 0));
  return {
    name,
    place,
    components: at(position, host(SAMPLE[3]), real(1)).parts.map(add),
    laser: laser && {
      amplitude: add(laser.amplitude.div(CRITICAL_FIELD)),
      wavevector: laser.direction.scale(laser.wavenumber).parts.map(add),
      focus: laser.laser.focus.map((term) => context.constant(term)),
      peakTime: context.constant(laser.laser.peakTime),
    },
  };
}
