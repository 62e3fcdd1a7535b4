// Warns of processes that can never fire. It errs towards silence: what it cannot bound, it takes to be possible.
import { CRITICAL_FIELD, REST_ENERGY, SI } from "../../math/constants.ts";
import { doubt } from "../errors.ts";
import { formatNumber, formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { PicPlan, ProcessPlan } from "../program/pic_plan.ts";
import type { Diagnostic } from "../program/program.ts";
import type { FileSurvey } from "./files.ts";
import { startsOf, surveyFields } from "./sampling.ts";

const ENERGY_SAMPLES = 64;
const CHI_UNIT = REST_ENERGY * CRITICAL_FIELD;
/** The force on a photon is √2 times the size of (E, cB) at most. The rest is for peaks that the samples miss. */
const FIELD_MARGIN = 2;

function showEnergy(joules: number): string {
  return formatQuantity(joules / SI.q_e, "eV", 3);
}

class Prospects {
  /** By species, a kinetic energy that none of its particles exceeds; −∞ if it never has any. */
  readonly #energies: number[];
  #field?: number;

  constructor(readonly plan: PicPlan, readonly formulas: Formulas, readonly files?: FileSurvey) {
    const energies = this.#energies = plan.species.map((_, index) => this.#startingEnergy(index));
    // Each round carries the bounds one generation further.
    for (let round = 0; round <= plan.species.length; round++) {
      plan.species.forEach(({ canGainEnergy }, k) => canGainEnergy && energies[k] >= 0 && (energies[k] = Infinity));
      for (const process of plan.processes.filter((process) => this.obstacle(process) === undefined)) {
        const energy = process.kind === "conversion" ? Infinity : this.#highest(process);
        for (const product of process.products) energies[product] = Math.max(energies[product], energy);
      }
    }
  }

  /** Why a process does nothing, if that is sure. */
  obstacle(process: ProcessPlan): string | undefined {
    const { plan, formulas } = this;
    const { on, target, factor, leastEnergy, leastChi } = process;
    const names = (members: readonly number[]): string =>
      members.map((k) => `\`${plan.species[k].name}\``).join(" or ");
    const highest = this.#highest(process);
    if (highest < 0) return `there are 0 particles in ${names(on)}, at the start and later`;
    if (target !== undefined && this.#energies[target] < 0) {
      return `there are 0 particles in its target ${names([target])}`;
    }
    if (factor && formulas.get(factor.value) === 0) return `${factor.name} is 0`;
    if (process.obstacle) return process.obstacle;
    if (leastEnergy !== undefined && highest < formulas.get(leastEnergy)) {
      return `it needs ${showEnergy(formulas.get(leastEnergy))}, and no particle of ${names(on)} has more than ${
        showEnergy(highest)
      }`;
    }
    if (leastChi === undefined || plan.grid || highest === Infinity) return undefined;
    this.#field ??= surveyFields(plan, formulas, this.files).reduce((sum, { strength }) => sum + strength, 0);
    const chi = FIELD_MARGIN * this.#field * highest / CHI_UNIT;
    // A field that the samples miss altogether says nothing.
    return chi > 0 && chi < leastChi
      ? `it needs χ > ${leastChi}, and photons of ${showEnergy(highest)} stay below χ = ${
        formatNumber(chi, 2)
      } in these fields`
      : undefined;
  }

  #highest({ on }: ProcessPlan): number {
    return Math.max(...on.map((index) => this.#energies[index]));
  }

  #startingEnergy(index: number): number {
    const species = this.plan.species[index];
    if (species.source?.kind !== "bunch") {
      return species.source || this.plan.storage.species[index].file ? Infinity : -Infinity;
    }
    const samples = startsOf(species, this.formulas, ENERGY_SAMPLES).map(({ energy }) => energy);
    // The samples span ±2σ of a normal distribution, so this is 10σ.
    const bound = 3 * Math.max(...samples) - 2 * Math.min(...samples);
    return bound >= 0 ? bound : Infinity;
  }
}

export function idleWarnings(plan: PicPlan, formulas: Formulas, files?: FileSurvey): Diagnostic[] {
  if (plan.processes.length === 0) return [];
  const prospects = new Prospects(plan, formulas, files);
  return plan.processes.flatMap((process) => {
    const obstacle = prospects.obstacle(process);
    if (obstacle === undefined) return [];
    // Photons under its `min_energy` still recoil.
    const isDiscarding = process.kind === "compton" && obstacle.startsWith("it needs");
    const message = `\`${process.kind}\` can never ${isDiscarding ? "keep a photon" : "fire"}: ${obstacle}`;
    return [doubt("idle-process", message, "Give it what it needs, or remove it", process.place)];
  });
}
