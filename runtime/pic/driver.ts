// What a PIC run adds to the driver: frozen moments, tallies, the energy budget and the census.
import { requireSound } from "../checkpoint/shapes.ts";
import type { CoreOptions } from "../core.ts";
import { Driver, type DriverState, type SavedState } from "../driver.ts";
import type { EngineState } from "../engine.ts";
import type { Formulas } from "../formulas.ts";
import { nextMultiple } from "../outputs/schedule.ts";
import type { RunPlan } from "../plan.ts";
import { PIC_VARIABLES, SETTLING_STEPS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import { Census, type CensusState } from "./census.ts";
import type { PicEngine } from "./engine.ts";
import type { FileSurvey } from "./files.ts";
import { joinPieces } from "./joining.ts";
import type { PicGivens } from "./plan.ts";
import { requireSoundState } from "./saved_state.ts";

/** How often the largest energy is looked for, in a run that something feeds with energy. */
const BUDGET_SAMPLES = 32;

interface PicDriverState extends DriverState {
  readonly budget?: { readonly initial: number; readonly peak: number };
  readonly census?: CensusState;
}

export class PicDriver extends Driver<PicProgram, PicEngine> {
  files?: FileSurvey;
  #budgetDue = this.program.pic.budget ? 0 : Infinity;
  #settlingDue = this.#settlingAfter(0);
  #initialBudget = 0;
  #peakEnergy = 0;
  readonly #census: Census;

  constructor(program: PicProgram, formulas: Formulas, plan: RunPlan, engine: PicEngine, options: CoreOptions) {
    super(program, formulas, plan, engine, options.onDump);
    this.#census = new Census(program, formulas, plan, engine, options.maxMemory);
  }

  override get givens(): PicGivens {
    return { files: this.files, ...super.givens, reach: this.formulas.variable(PIC_VARIABLES.reach) };
  }

  override save(): PicDriverState {
    return {
      ...super.save(),
      budget: this.program.pic.budget && { initial: this.#initialBudget, peak: this.#peakEnergy },
      census: this.#census.state,
    };
  }

  override async resume(own: PicDriverState, state: SavedState): Promise<void> {
    const { census, index } = own;
    const isAhead = !census || (census.taken <= index && (census.due > index || index === this.plan.steps));
    const lists = census ? [census.counts, census.gains, census.floors] : [];
    requireSound(
      isAhead && lists.every(({ length }) => length === this.program.pic.species.length),
      "its counts of particles",
    );
    const checked = (state: EngineState, isWhole = true): EngineState => {
      requireSoundState(this.program, this.formulas, state, isWhole);
      return state;
    };
    if (Array.isArray(state)) {
      const pieces = state.map(({ extent, read }) => ({ extent, read: async () => checked(await read(), false) }));
      await super.resume(own, this.engine.share ? pieces : checked(await joinPieces(pieces)));
    } else await super.resume(own, checked(state));
    if (own.budget) this.#setBudget(own.budget.initial, own.budget.peak);
    this.#census.begin(this.index, own.census);
    this.#settlingDue = this.#settlingAfter(this.index);
  }

  override async advance(limit: number): Promise<void> {
    this.#census.demandRoom(this.index);
    await super.advance(limit);
  }

  override async particleSteps(): Promise<number> {
    return (await this.engine.tallies()).particleSteps;
  }

  protected override get nextStop(): number {
    return Math.min(this.#budgetDue, this.#census.due, this.#settlingDue);
  }

  protected override async afterStart(): Promise<void> {
    this.#census.begin(0);
    for (const [moment, { frozen }] of this.program.pic.moments.entries()) if (frozen) await this.engine.spread(moment);
    if (!this.program.pic.grid?.bunches.length) return;
    const { addSpaceCharge } = await import("./space_charge.ts");
    await addSpaceCharge(this.meter, this.program, this.engine);
  }

  protected override async spread(moment: number): Promise<void> {
    if (!this.program.pic.moments[moment].frozen) await this.engine.spread(moment);
  }

  protected override async beforeMeasuring(): Promise<void> {
    const tallies = await this.engine.tallies();
    for (const name of ["radiated", "supplied"] as const) this.formulas.set(PIC_VARIABLES[name], tallies[name]);
  }

  protected override async atStop(): Promise<void> {
    if (this.index === this.#settlingDue) await this.#settle();
    if (this.index === this.#census.due) {
      for (const warning of await this.#census.take(this.index)) {
        this.warn(warning);
      }
    }
    if (this.index === this.#budgetDue) await this.#sampleBudget();
  }

  #settlingAfter(index: number): number {
    return this.program.pic.grid?.passes.settling.length ? index - index % SETTLING_STEPS + SETTLING_STEPS : Infinity;
  }

  /** Fixes the background of the cells that a window has taken in. */
  async #settle(): Promise<void> {
    const { grid, moments } = this.program.pic;
    await this.engine.spread(moments.findIndex(({ name }) => name === "charge"));
    this.engine.runPasses(grid!.passes.settling);
    this.#settlingDue = this.#settlingAfter(this.index);
  }

  // At fixed steps, so that `energy_error` does not depend on when outputs are asked for.
  async #sampleBudget(): Promise<void> {
    const budget = this.program.pic.budget!;
    await this.beforeMeasuring();
    const [{ numbers: [whole, held] }] = await this.meter.read([budget]);
    this.#setBudget(this.index === 0 ? whole : this.#initialBudget, Math.max(this.#peakEnergy, held));
  }

  #setBudget(initial: number, peak: number): void {
    this.formulas.set(PIC_VARIABLES.initialBudget, this.#initialBudget = initial);
    this.formulas.set(PIC_VARIABLES.peakEnergy, this.#peakEnergy = peak);
    const { hasSources } = this.program.pic.budget!;
    this.#budgetDue = hasSources ? nextMultiple(this.index, this.plan.steps / BUDGET_SAMPLES) : Infinity;
  }
}
