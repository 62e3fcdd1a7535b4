// The reductions behind a script's outputs and expectations, and the totals of the energy budget.
import type * as Model from "../../dsl/mod.ts";
import { PIC_VARIABLES, type PicPlan } from "../../runtime/program/pic_plan.ts";
import { host, input, int, mask, type Real, real } from "../ir/expr.ts";
import { Measurements, type Outline, sumOutline } from "../script/measurements.ts";
import { type Part, sampleRoutines, translatePart } from "../script/reduction.ts";
import { Scaled } from "../script/scaled.ts";
import type { PicContext } from "./context.ts";
import { yeeOf } from "./grid.ts";
import { momentsReadBy, type ReductionKernels } from "./kernels.ts";
import { GridValues, kineticEnergyOf, particleTranslator } from "./observables.ts";
import { DENSITY_UNIT, ENERGY_UNIT } from "./units.ts";

export class PicMeasurements extends Measurements<PicContext> {
  readonly kernels: ReductionKernels[] = [];
  readonly gridValues: GridValues = new GridValues(this.context);

  budget(): PicPlan["budget"] {
    const { totals, formulas, setup, traits } = this.context;
    if (!totals.has("energy_error")) return undefined;
    const values = [this.#wholeBudget(), this.#heldEnergy()];
    const hasTestCharges = traits.some(({ isPhoton, hasCharge }) => !isPhoton && !hasCharge);
    const hasSources = hasTestCharges || setup.fields.some(({ kind, E }) => kind === "prescribed" && E);
    return {
      components: values.map((value) => formulas.add(value)),
      axes: [],
      reductions: this.behind(values),
      hasSources,
    };
  }

  protected addScripted(reduction: Model.Reduction, outline: Outline): number {
    const { context } = this;
    const { statistic, set } = reduction;
    const isWeighted = set !== "grid" && !["macroparticles", "min", "max"].includes(statistic);
    const translators = set === "grid"
      ? [this.gridValues.translator()]
      : set.map((species) => particleTranslator(context, species));
    const isTotal = statistic === "count" || statistic === "sum";
    const parts = translators.map((translator) =>
      translatePart(reduction, translator, isWeighted ? input("weight") : real(1))
    );
    const { cellVolume, weightUnit } = context.geometry;
    return this.#add(
      outline,
      parts,
      statistic === "integral" ? cellVolume : isWeighted && isTotal ? weightUnit : real(1),
    );
  }

  #add(outline: Outline, parts: readonly Part[], measure: Real): number {
    const { routines, units } = sampleRoutines(parts);
    const sets = outline.set === "grid" ? ["grid" as const] : outline.set;
    this.kernels.push({
      accumulation: outline.accumulation,
      values: units.length,
      routines: new Map(sets.map((set, k) => [set, routines[k]])),
    });
    return this.register(outline, units, measure, momentsReadBy(routines));
  }

  /** An energy, from its value in m_e c² for each particle of a species or, in the kernels' unit, its density on the grid. */
  #energy(name: string, set: "grid" | "particles", value: (species: number) => Real): Real {
    const { geometry, traits } = this.context;
    const variable = `result.${name}`;
    if (set === "grid" ? geometry.dimensions === 0 : traits.length === 0) return real(0);
    if (!this.has(variable)) {
      const members = set === "grid" ? [0] : traits.map((_, species) => species);
      const weight = set === "grid" ? real(1) : input("weight");
      this.#add(
        sumOutline(set === "grid" ? set : members, [variable]),
        members.map((member) => ({ weight, values: [Scaled.of(value(member))], keep: mask(true), bin: int(0) })),
        ENERGY_UNIT.mul(set === "grid" ? DENSITY_UNIT.mul(geometry.cellVolume) : geometry.weightUnit),
      );
    }
    return host(variable);
  }

  /** A tally, with what the missing half kick adds to it. */
  #tally(name: "radiated" | "supplied"): Real {
    const counted = host(PIC_VARIABLES[name]).mul(ENERGY_UNIT).mul(this.context.geometry.weightUnit);
    return counted.add(this.#energy(name, "particles", () => input(`now.${name}`)));
  }

  #heldEnergy(): Real {
    return this.total("field_energy").add(
      this.#energy("kinetic", "particles", (species) => kineticEnergyOf(this.context, species)),
    );
  }

  #wholeBudget(): Real {
    return this.#heldEnergy().add(this.#tally("radiated")).sub(this.#tally("supplied"));
  }

  protected total(name: string): Real {
    if (name === "field_energy") return this.#energy("field", "grid", () => yeeOf(this.context).energyDensity());
    if (name === "radiated_energy") return this.#tally("radiated");
    const peak = host(PIC_VARIABLES.peakEnergy).max(this.#heldEnergy());
    return peak.eq(0).select(0, this.#wholeBudget().sub(host(PIC_VARIABLES.initialBudget)).div(peak));
  }
}
