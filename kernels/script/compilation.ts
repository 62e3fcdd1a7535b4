// What the compilers of all cores share while they compile one script.
import type { Model, Setup, Term, TimedSetup } from "../../dsl/mod.ts";
import { CLOCK, type Formula, type Precision, type Timing } from "../../runtime/program/program.ts";
import { host, type Real } from "../ir/expr.ts";
import { FormulaTable } from "../ir/formulas.ts";
import { Notices } from "./notices.ts";
import { Translator } from "./translate.ts";

/** In seconds. */
export const STEP: Real = host(CLOCK.step);
/** Steps taken so far. */
export const INDEX: Real = host(CLOCK.index);
export const TIME: Real = INDEX.mul(STEP);

export class Compilation<Kind extends Setup = Setup> {
  readonly setup: Kind;
  readonly formulas: FormulaTable = new FormulaTable();
  readonly notices: Notices = new Notices(this.formulas);
  /** Translates terms of params and constants. */
  readonly constants: Translator = new Translator((leaf) => {
    throw new Error(`A constant rests on ${leaf.name}`);
  });

  constructor(readonly model: Model<Kind>, readonly precision: Precision) {
    this.setup = model.setup;
  }

  /** The formula of a term of params and constants. */
  constant(term: Term): Formula {
    return this.formulas.add(this.constants.host(term));
  }

  timing({ duration, step }: TimedSetup): Timing {
    return {
      place: duration.place,
      duration: this.constant(duration.value),
      step: step && { value: this.constant(step.value), place: step.place },
    };
  }
}
