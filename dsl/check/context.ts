import type { Complaint, Report, Span } from "../diagnostics.ts";
import type { Param, Reduction, Requirement, Setup } from "../model/mod.ts";
import { type Bound, type CoreSchema, SCHEMA } from "../schema/mod.ts";
import { fold, leavesOf, type Term, Terms } from "../term.ts";
import { PURE, siUnit } from "../units/dimension.ts";
import { Algebra } from "./complex.ts";
import { Demands } from "./demands.ts";
import { Slip, slip } from "./value.ts";

/** What every part of the checker shares while it checks one script. */
export class Context {
  readonly need: Demands;
  readonly algebra: Algebra;
  readonly params: Param[] = [];
  readonly requirements: Requirement[] = [];
  /** The reduction behind each `result` leaf. */
  readonly reductions = new Map<Term, Reduction>();
  /** The arguments of the call behind each other `result` leaf. */
  readonly arguments = new Map<Term, readonly Term[]>();
  /** Axes of the grid, 0 without one, or `undefined` if its block is too faulty to tell. */
  gridAxes: number | undefined = 0;
  /** The kind of simulation, whose rules the other blocks and the outputs follow. */
  core: Setup["core"] = "pic";
  /** Built-in names that the script's blocks give no meaning, and why. */
  readonly withheld = new Map<string, Complaint>();
  readonly #defaults = new Map<Term, number | undefined>();

  constructor(readonly report: Report, readonly terms: Terms = new Terms()) {
    this.need = new Demands(report, terms);
    this.algebra = new Algebra(terms);
  }

  get schema(): CoreSchema {
    return SCHEMA[this.core];
  }

  requireOffered(name: Span & { readonly name: string }): void {
    if (this.withheld.has(name.name)) throw new Slip(name, this.withheld.get(name.name));
  }

  addParam(param: Param): void {
    this.params.push(param);
    for (const { leaf, initial } of param.components) this.#defaults.set(leaf, this.valueOf(initial));
  }

  /** The value of `term` with every param at its default, if it rests on nothing else. */
  valueOf(term: Term): number | undefined {
    if (term.args.length > 0 && !this.#defaults.has(term)) {
      this.#defaults.set(term, fold(term.op, term.args.map((arg) => this.valueOf(arg))));
    }
    return term.value ?? this.#defaults.get(term);
  }

  /** A value that shapes the kernels. The params that it uses can then be changed only by compiling again. */
  settle(who: string, term: Term, span: Span): number {
    const value = this.valueOf(term);
    if (value === undefined) {
      const message = `${who} must be a constant, but ${this.report.quote(span)} varies`;
      throw slip(span, "not-constant", message, "Use numbers and params only");
    }
    const leaves = new Set(leavesOf([term]));
    for (const param of this.params.toReversed()) {
      if (!param.components.some(({ leaf }) => leaves.has(leaf))) continue;
      param.fixed = true;
      for (const leaf of leavesOf(param.components.map(({ initial }) => initial))) leaves.add(leaf);
    }
    return value;
  }

  /**
   * Demands `holds`: now, and again whenever a param that it uses is set. A condition on positions or draws is left to
   * the kernel that evaluates it. `{}` in the message becomes the value of `shown`.
   */
  require(holds: Term, shown: Term, span: Span, complaint: Complaint): void {
    const message = complaint.message.replace(/\{\}$/, `{} ${siUnit(shown.dimension ?? PURE)}`.trim());
    if (this.valueOf(holds) === 0) {
      const value = Number(this.valueOf(shown)?.toPrecision(10));
      throw new Slip(span, { ...complaint, message: message.replace("{}", String(value)) });
    }
    if (holds.value === undefined && leavesOf([holds]).every((leaf) => leaf.op === "param")) {
      this.requirements.push({ ...complaint, message, holds, shown, place: this.report.place(span) });
    }
  }

  /** Demands that `term` is finite and within `bound`. Whole numbers come back rounded: L/dx is seldom exactly one. */
  bounded(who: string, term: Term, span: Span, bound?: Bound): Term {
    const { terms } = this;
    const demand = (holds: Term, what: string, help: string): void =>
      this.require(holds, term, span, { code: "out-of-range", message: `${who} must be ${what}, but is {}`, help });
    const size = terms.apply("abs", term);
    demand(
      terms.apply("lt", size, terms.constant(Infinity)),
      "finite",
      "Look for a division by 0, or a root of a negative number",
    );
    if (bound === "positive") demand(terms.apply("lt", terms.zero, term), "positive", "Give a value above 0");
    if (bound === "nonzero") demand(terms.apply("lt", terms.zero, size), "other than 0", "Give another value");
    if (bound === "nonnegative") demand(terms.apply("le", terms.zero, term), "0 or more", "Check its sign");
    if (bound !== "count" && bound !== "whole") return term;
    const rounded = terms.apply("floor", terms.apply("add", term, terms.constant(0.5)));
    const isWhole = terms.apply("le", terms.apply("abs", terms.apply("sub", term, rounded)), terms.constant(1e-6));
    demand(isWhole, "a whole number", "Round it with `floor(...)`");
    if (bound === "count") demand(terms.apply("le", terms.one, rounded), "at least 1", "Give a count of 1 or more");
    return rounded;
  }

  /** Demands that a range is finite and rises. */
  rising(who: string, range: { low: Term; high: Term }, span: Span): void {
    const width = this.bounded(who, this.terms.apply("sub", range.high, range.low), span);
    this.require(this.terms.apply("lt", range.low, range.high), width, span, {
      code: "out-of-range",
      message: `${who} must run from low to high, but its width is {}`,
      help: "Write `low..high`",
    });
  }
}
