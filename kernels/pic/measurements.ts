// The reductions behind a script's outputs and expectations, and the totals of the energy budget.
import type * as Model from "../../dsl/mod.ts";
import { leavesOf } from "../../dsl/mod.ts";
import { PIC_VARIABLES, type PicPlan } from "../../runtime/program/pic_plan.ts";
import type { Measurement, Reduction } from "../../runtime/program/program.ts";
import { host, input, int, mask, reachable, type Real, real } from "../ir/expr.ts";
import { ACCUMULATIONS, compileAxis, type Part, sampleRoutines, translatePart } from "../script/reduction.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator, variableOf } from "../script/translate.ts";
import type { PicContext } from "./context.ts";
import { yeeOf } from "./grid.ts";
import { momentsReadBy, type ReductionKernels } from "./kernels.ts";
import { GridValues, kineticEnergyOf, particleTranslator } from "./observables.ts";
import { DENSITY_UNIT, ENERGY_UNIT, TIME } from "./units.ts";

/** A reduction before it is compiled. `measure` turns its sum of weights into SI. */
interface Draft extends Pick<Reduction, "set" | "accumulation" | "normalized" | "bins" | "needs"> {
  readonly parts: readonly Part[];
  readonly variables: readonly string[];
  readonly measure: Real;
}

export class Measurements {
  readonly reductions: Reduction[] = [];
  readonly kernels: ReductionKernels[] = [];
  readonly gridValues: GridValues;
  /** Translates terms outside reductions. */
  readonly outside: Translator = new Translator((leaf) =>
    Scaled.of(leaf.op === "total" ? this.#total(leaf.name!) : TIME)
  );
  readonly #byVariable = new Map<string, number>();

  constructor(readonly context: PicContext) {
    this.gridValues = new GridValues(context);
  }

  compile({ components, axes, reductions }: Model.Measurement): Measurement {
    const { constants, formulas } = this.context;
    const own = reductions.map((reduction) =>
      this.#byVariable.get(variableOf(reduction.results[0])) ?? this.#addScripted(reduction)
    );
    const values = components.map((term) => this.outside.host(term));
    return {
      components: values.map((value) => formulas.add(value)),
      axes: axes.map((axis) => compileAxis(axis, constants, formulas)),
      reductions: [...new Set([...own, ...this.#behind(values)])],
    };
  }

  budget(): PicPlan["budget"] {
    const { totals, formulas, setup, traits } = this.context;
    if (!totals.has("energy_error")) return undefined;
    const values = [this.#wholeBudget(), this.#heldEnergy()];
    const hasTestCharges = traits.some(({ isPhoton, hasCharge }) => !isPhoton && !hasCharge);
    const hasSources = hasTestCharges || setup.fields.some(({ kind, E }) => kind === "prescribed" && E);
    return {
      components: values.map((value) => formulas.add(value)),
      axes: [],
      reductions: this.#behind(values),
      hasSources,
    };
  }

  /** The reductions whose results `values` use. */
  #behind(values: readonly Real[]): number[] {
    return [
      ...new Set([...reachable(values)].flatMap(({ details }) => this.#byVariable.get(details.name ?? "") ?? [])),
    ];
  }

  #addScripted(reduction: Model.Reduction): number {
    const { context } = this;
    const { statistic, set, values, where, bins, results } = reduction;
    const isWeighted = set !== "grid" && !["macroparticles", "min", "max"].includes(statistic);
    const translators = set === "grid"
      ? [this.gridValues.translator()]
      : set.map((species) => particleTranslator(context, species));
    const isTotal = statistic === "count" || statistic === "sum";
    const inner = leavesOf([...values, ...where ? [where] : [], ...bins.map(({ quantity }) => quantity)]);
    return this.#add({
      set,
      accumulation: ACCUMULATIONS[statistic],
      normalized: statistic === "mean" || statistic === "std",
      bins: bins.map((axis) => compileAxis(axis, context.constants, context.formulas)),
      needs: [...new Set(inner.flatMap((leaf) => this.#byVariable.get(variableOf(leaf)) ?? []))],
      parts: translators.map((translator) =>
        translatePart(reduction, translator, isWeighted ? input("weight") : real(1))
      ),
      variables: results.map(variableOf),
      measure: statistic === "integral"
        ? context.geometry.cellVolume
        : isWeighted && isTotal
        ? context.geometry.weightUnit
        : real(1),
    });
  }

  #add({ parts, variables, measure, ...common }: Draft): number {
    const { routines, units } = sampleRoutines(parts);
    const moments = momentsReadBy(routines);
    const results = variables.map((variable, k) => ({
      variable,
      scale: this.context.formulas.add(measure.mul(units[k] ?? 1)),
    }));
    const sets = common.set === "grid" ? ["grid" as const] : common.set;
    this.kernels.push({
      accumulation: common.accumulation,
      values: units.length,
      routines: new Map(sets.map((set, k) => [set, routines[k]])),
    });
    const index = this.reductions.push({ ...common, values: units.length, results, moments }) - 1;
    for (const variable of variables) this.#byVariable.set(variable, index);
    return index;
  }

  /** An energy, from its value in m_e c² for each particle of a species or, in the kernels' unit, its density on the grid. */
  #energy(name: string, set: "grid" | "particles", value: (species: number) => Real): Real {
    const { geometry, traits } = this.context;
    const variable = `result.${name}`;
    if (set === "grid" ? geometry.dimensions === 0 : traits.length === 0) return real(0);
    if (!this.#byVariable.has(variable)) {
      const members = set === "grid" ? [0] : traits.map((_, species) => species);
      const weight = set === "grid" ? real(1) : input("weight");
      this.#add({
        set: set === "grid" ? set : members,
        accumulation: "sum",
        normalized: false,
        bins: [],
        needs: [],
        parts: members.map((member) => ({ weight, values: [Scaled.of(value(member))], keep: mask(true), bin: int(0) })),
        variables: [variable],
        measure: ENERGY_UNIT.mul(set === "grid" ? DENSITY_UNIT.mul(geometry.cellVolume) : geometry.weightUnit),
      });
    }
    return host(variable);
  }

  /** A tally, with what the missing half kick adds to it. */
  #tally(name: "radiated" | "supplied"): Real {
    const counted = host(PIC_VARIABLES[name]).mul(ENERGY_UNIT).mul(this.context.geometry.weightUnit);
    return counted.add(this.#energy(name, "particles", () => input(`now.${name}`)));
  }

  #heldEnergy(): Real {
    return this.#total("field_energy").add(
      this.#energy("kinetic", "particles", (species) => kineticEnergyOf(this.context, species)),
    );
  }

  #wholeBudget(): Real {
    return this.#heldEnergy().add(this.#tally("radiated")).sub(this.#tally("supplied"));
  }

  #total(name: string): Real {
    if (name === "field_energy") return this.#energy("field", "grid", () => yeeOf(this.context).energyDensity());
    if (name === "radiated_energy") return this.#tally("radiated");
    const peak = host(PIC_VARIABLES.peakEnergy).max(this.#heldEnergy());
    return peak.eq(0).select(0, this.#wholeBudget().sub(host(PIC_VARIABLES.initialBudget)).div(peak));
  }
}
