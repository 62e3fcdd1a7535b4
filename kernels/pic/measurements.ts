// The reductions behind a script's outputs and expectations, and the totals of the energy budget.
import type * as Model from "../../dsl/mod.ts";
import { type BunchPlan, PIC_VARIABLES, type PicPlan } from "../../runtime/program/pic_plan.ts";
import { host, input, int, type Mask, mask, type Real, real } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Measurements, type Outline, sumOutline } from "../script/measurements.ts";
import { type Part, sampleRoutines, translatePart } from "../script/reduction.ts";
import { Scaled } from "../script/scaled.ts";
import type { PicContext } from "./context.ts";
import { heldEnergy, inflow } from "./grid/energy.ts";
import { yeeOf } from "./grid/parts.ts";
import { momentsReadBy, type ReductionKernels } from "./kernels.ts";
import { GridValues, kineticEnergyOf, particleTranslator } from "./observables.ts";
import { isOnGrid } from "./sides.ts";
import { DENSITY_UNIT, ENERGY_UNIT } from "./units.ts";

export class PicMeasurements extends Measurements<PicContext> {
  readonly kernels: ReductionKernels[] = [];
  readonly gridValues: GridValues = new GridValues(this.context);

  budget(): PicPlan["budget"] {
    const { totals, formulas, setup, traits } = this.context;
    if (!totals.has("energy_error")) return undefined;
    const values = [this.#wholeBudget(), this.#heldEnergy()];
    const hasTestCharges = traits.some(({ isPhoton, hasCharge }) => !isPhoton && !hasCharge);
    const isOpen = setup.grid?.axes.some(({ boundary }) => boundary === "absorbing") ?? false;
    const hasSources = hasTestCharges || isOpen || setup.fields.some(({ kind, E }) => kind === "prescribed" && E);
    return {
      components: values.map((value) => formulas.add(value)),
      axes: [],
      reductions: this.behind(values),
      hasSources,
    };
  }

  /** The species that start with a field of their own. */
  bunches(): BunchPlan[] {
    const { setup, traits, formulas } = this.context;
    return setup.species.flatMap(({ source, file, mobile }, species) => {
      if ((source?.kind !== "bunch" && !file) || !traits[species].hasCharge) return [];
      const variables = [0, 1, 2].map((axis) => `result.bunch.${species}.${axis}`);
      const values = Vec3.input("u").parts.map((part) => Scaled.of(part));
      const sample = { weight: input("weight"), values, keep: mask(true), bin: int(0) };
      const reduction = this.#add({ ...sumOutline([species], variables), normalized: true }, [sample], real(1));
      const components = variables.map((name) => formulas.add(host(name).mul(+mobile)));
      const moment = this.gridValues.startingCharge(species);
      return [{ moment, momentum: { components, axes: [], reductions: [reduction] } }];
    });
  }

  /** Whether a point of the stored grid is one of the script's nodes, or the node on a high side if that counts. */
  #isNode(withEnd = false): Mask {
    return this.context.geometry.extents.reduce(
      (all, extent) => all.and(extent.holds(extent.here(), 0, +withEnd)),
      mask(true),
    );
  }

  protected addScripted(reduction: Model.Reduction, outline: Outline): number {
    const { context } = this;
    const { statistic, set } = reduction;
    const isWeighted = set !== "grid" && !["macroparticles", "min", "max"].includes(statistic);
    const translators = set === "grid"
      ? [this.gridValues.translator()]
      : set.map((species) => particleTranslator(context, species));
    const isTotal = statistic === "count" || statistic === "sum";
    const isSeen = set === "grid" ? this.#isNode(reduction.isProbe) : isOnGrid(context);
    const parts = translators.map((translator) => {
      const part = translatePart(reduction, translator, isWeighted ? input("weight") : real(1));
      return { ...part, keep: part.keep.and(isSeen) };
    });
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
    return this.#energy("held", "grid", () => heldEnergy(this.context)).add(
      this.#energy("kinetic", "particles", (species) => kineticEnergyOf(this.context, species)),
    );
  }

  #wholeBudget(): Real {
    const entered = inflow(this.context);
    const fed = entered.value === 0 ? 0 : this.#energy("inflow", "grid", () => entered);
    return this.#heldEnergy().add(this.#tally("radiated")).sub(this.#tally("supplied")).sub(fed);
  }

  protected total(name: string): Real {
    if (name === "field_energy") {
      return this.#energy("field", "grid", () => this.#isNode().select(yeeOf(this.context).energyDensity(), 0));
    }
    if (name === "radiated_energy") return this.#tally("radiated");
    const peak = host(PIC_VARIABLES.peakEnergy).max(this.#heldEnergy());
    return peak.eq(0).select(0, this.#wholeBudget().sub(host(PIC_VARIABLES.initialBudget)).div(peak));
  }
}
