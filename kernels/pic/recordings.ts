// The routines behind dumps. Each emits a `record` for a node of the grid or for a particle.
import type * as Model from "../../dsl/mod.ts";
import type { Term } from "../../dsl/mod.ts";
import { REST_MOMENTUM } from "../../math/constants.ts";
import { PIC_VARIABLES } from "../../runtime/program/pic_plan.ts";
import type { Column, DumpOutput, Storage } from "../../runtime/program/storage.ts";
import { host, input, intInput, mask } from "../ir/expr.ts";
import { Builder, type Routine, type Values } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { threefry } from "../math/random.ts";
import { componentNames } from "../script/measurements.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import type { PicContext } from "./context.ts";
import { gridInputName, momentsReadBy, type RecordingKernels } from "./kernels.ts";
import type { PicMeasurements } from "./measurements.ts";
import { chiOf, particleTranslator } from "./observables.ts";
import { isStaggered } from "./physics/maxwell.ts";
import { isOnGrid } from "./sides.ts";
import { B_UNIT, E_UNIT } from "./units.ts";

function columnsOf(values: Values): Column[] {
  return Object.entries(values).map(([name, { type }]) => ({ name, type } as Column));
}

export class Recordings {
  readonly kernels: RecordingKernels[] = [];
  readonly #context: PicContext;

  constructor(readonly measurements: PicMeasurements) {
    this.#context = measurements.context;
  }

  compile(output: Model.DumpOutput): DumpOutput {
    const { recording } = output;
    const { set, count } = recording;
    const common = this.measurements.dump(output);
    const tracks = count && { count: this.#context.constant(count), highestLot: `result.lot.${this.kernels.length}` };
    const { components, ...kernels } = set === "grid"
      ? this.#mesh(recording)
      : { ...this.#particles(set, recording.where, tracks?.highestLot), components: [] };
    this.kernels.push(kernels);
    return {
      ...common,
      tracks,
      components,
      columns: kernels.columns,
      moments: momentsReadBy(kernels.routines.values()),
    };
  }

  #mesh({ kind, values, complex }: Model.Recording): RecordingKernels & Pick<DumpOutput, "components"> {
    const { geometry, formulas } = this.#context;
    const translator = this.measurements.gridValues.translator();
    const parts = values.map((term) => {
      // A transform needs the two parts of a complex number at one point.
      const isRaw = term.op === "variable" && /^[EB]\./.test(term.name!) && !(complex && kind === "spectrum");
      const value = isRaw
        ? Scaled.of(input(gridInputName(term.name!)), term.name!.startsWith("E") ? E_UNIT : B_UNIT)
        : translator.value(term);
      const position = geometry.gridAxes.map((_, axis) => isRaw && isStaggered(term.name!, axis) ? 0.5 : 0);
      return { ...value.positiveProduct(), position };
    });
    const names = componentNames(values.length, complex);
    const record = Object.fromEntries(parts.map(({ expr }, k) => [names[k], expr]));
    return {
      columns: columnsOf(record),
      routines: new Map([["grid", Builder.build((builder) => builder.emit("record", record))]]),
      components: parts.map(({ scale, position }) => ({ scale: formulas.add(scale), position })),
    };
  }

  #particles(set: readonly number[], where: Term | undefined, highestLot: string | undefined): RecordingKernels {
    const context = this.#context;
    const id = [intInput("id.low"), intInput("id.high")] as const;
    // Tracks follow the particles that draw the lowest lots. Only those that may be among them are recorded.
    const lot = threefry(id, [0, 0])[0].shr(1);
    const isDrawn = highestLot ? host(highestLot).toInt().lt(lot).not() : mask(true);
    const records = set.map((species): Values => ({
      "id.low": id[0],
      "id.high": id[1],
      ...context.geometry.columns(context.geometry.inLaboratory(context.geometry.storedPoint("now.offset"))),
      ...Vec3.input("now.u").entries("u"),
      ...Vec3.input("now.polarization").entries("polarization"),
      "weight": input("weight"),
      "chi": chiOf(context, species),
      "generation": context.history(species, "generation"),
      "birth": context.history(species, "birth"),
      "birth.given": context.givenBirth(species),
      ...highestLot && { lot },
    }));
    const routines = set.map((species, k): [number, Routine] => {
      const keep = where ? particleTranslator(context, species).truth(where) : isDrawn;
      return [species, Builder.build((builder) => builder.emit("record", records[k], keep.and(isOnGrid(context))))];
    });
    return { columns: columnsOf(records[0]), routines: new Map(routines) };
  }
}

export function storageOf(context: PicContext): Storage {
  const { setup, geometry, formulas, constants, traits } = context;
  const sample = new Translator((leaf) => Scaled.of(host(PIC_VARIABLES.position[AXES.indexOf(leaf.name as "x")])));
  return {
    axes: geometry.axes.map(({ origin, spacing }) => ({
      origin: formulas.add(origin),
      spacing: formulas.add(spacing),
    })),
    weightUnit: formulas.add(geometry.weightUnit),
    species: setup.species.map(({ kind, charge, mass, file, polarization }, index) => ({
      kind,
      charge: formulas.add(constants.host(charge)),
      mass: formulas.add(constants.host(mass)),
      momentumUnit: formulas.add(traits[index].mass.mul(REST_MOMENTUM)),
      columns: context.columns(index),
      file: file && {
        path: file.value,
        place: file.place,
        polarization: polarization &&
          { value: polarization.value.map((term) => formulas.add(sample.host(term))), place: polarization.place },
      },
    })),
  };
}
