// Reductions over particles or the grid, and the bins and points that give outputs their axes.
import { SCRIPT_LIMITS } from "../limits.ts";
import type { Axis, Reduction, Statistic } from "../model/mod.ts";
import { listing } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import { leavesOf, type Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { countDimension } from "../vocabulary.ts";
import { complex } from "./complex.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { insteadOfParticles } from "./names.ts";
import { each } from "./operators.ts";
import { requireAttribute, type Scope, variablesOf, vocabularyOf } from "./scope.ts";
import { attempt, itemsOf, type Operand, real, Slip, slip, type Value } from "./value.ts";

const STATISTICS: readonly string[] = ["count", "macroparticles", "sum", "mean", "std", "min", "max", "integral"];
const AXES: readonly string[] = ["bins", "log_bins", "points"];
export const REDUCTION_NAMES: readonly string[] = [...STATISTICS, ...AXES, "density"];

export class Reductions {
  readonly #axes = new Map<string, Axis>();
  readonly #known = new Map<string, Reduction>();

  /** @param species The kind of each species, by name, in the model's order; none where its block is faulty. */
  constructor(readonly evaluator: Evaluator, readonly species: ReadonlyMap<string, string | undefined>) {}

  /** The axis that a `point` leaf runs along. */
  sweepOf(point: Term): Axis {
    return [...this.#axes.values()].find((axis) => axis.kind === "points" && axis.quantity === point)!;
  }

  call(call: Ast.Call, frame: Frame): Value | undefined {
    const { name } = call.callee;
    if (AXES.includes(name)) return this.#axis(name as Axis["kind"], call, frame);
    if (name === "density") return this.#density(call, frame);
    const isPlain = (name === "min" || name === "max") && !call.of && call.args.length > 1;
    return STATISTICS.includes(name) && !isPlain ? this.#reduce(name as Statistic, call, frame) : undefined;
  }

  #axis(kind: Axis["kind"], call: Ast.Call, frame: Frame): Value {
    const { context } = this.evaluator;
    const { terms, need, report } = context;
    const who = `\`${kind}\``;
    this.evaluator.checkArity(call, kind === "points" ? ["low..high", "n"] : ["quantity", "low..high", "n"]);
    const operands = this.evaluator.operands(call.args, frame);
    const [ends, length] = operands.slice(-2);
    const range = ends.value;
    if (range.kind !== "range") throw need.mismatch(who, "a range", ends, "Write `low..high`");
    const count = context.bounded(
      `The number of ${kind === "points" ? kind : "bins"}`,
      need.real(who, length, D.PURE),
      length.span,
      "count",
    );
    if (leavesOf([range.low, range.high, count]).some((leaf) => leaf.op !== "param")) {
      throw slip(
        ends.span,
        "not-constant",
        `The range and count of ${who} must be constants`,
        "Use numbers and params only",
      );
    }
    context.require(terms.apply("le", count, terms.constant(SCRIPT_LIMITS.axis)), count, length.span, {
      code: "too-large",
      message: `${who} can have ${SCRIPT_LIMITS.axis} elements at most, but has {}`,
      help: "Use fewer",
    });
    const extent = `${kind} ${range.low.id} ${range.high.id} ${count.id}`;
    let quantity = terms.leaf("point", extent, range.low.dimension!);
    if (kind !== "points") {
      quantity = need.real(who, operands[0]);
      need.shared("bin", operands[0], ends, quantity.dimension, range.low.dimension);
      context.rising("The range of bins", range, ends.span);
      if (kind === "log_bins") context.bounded("The low end of `log_bins`", range.low, ends.span, "positive");
    }
    const key = `${extent} ${quantity.id}`;
    const name = kind === "points" ? frame.scope.sweep?.name ?? kind : report.text(operands[0].span);
    if (!this.#axes.has(key)) this.#axes.set(key, { name, kind, quantity, low: range.low, high: range.high, count });
    return { kind: "axis", axis: this.#axes.get(key)! };
  }

  #density(call: Ast.Call, frame: Frame): Value {
    const { terms } = this.evaluator.context;
    if (frame.scope.position !== "grid" && !frame.scope.lenient) {
      const message = `${frame.scope.who} cannot use the grid value \`density(...)\``;
      throw slip(call.callee, "out-of-scope", message, "Reduce it over the grid, as in `max(density(beam) of grid)`");
    }
    this.evaluator.checkArity(call, ["SPECIES"]);
    const members = this.members("`density`", this.evaluator.operand(call.args[0], frame), true);
    return real(terms.leaf("variable", `density.${members.join(".")}`, D.DENSITY));
  }

  members(who: string, operand: Operand, takesAtoms = false): number[] {
    const { core, schema } = this.evaluator.context;
    if (Object.keys(schema.attributes).length === 0) {
      const message = `${who} cannot take particles, as a \`${core}\` simulation has none`;
      throw slip(operand.span, "wrong-simulation", message, insteadOfParticles(schema));
    }
    const items = itemsOf(operand.value);
    const names = items.flatMap((item) => item.kind === "species" ? [item.name] : []);
    if (names.length === 0 || names.length < items.length) {
      const help = this.species.size > 0
        ? `The script has ${listing(this.species.keys(), "and")}`
        : "Declare one with `species`";
      throw this.evaluator.context.need.mismatch(who, "a species, or a list of them", operand, help);
    }
    const atoms = names.find((name) => this.species.get(name) === "atom");
    if (atoms && !takesAtoms) {
      const message = `${who} needs particles, but \`${atoms}\` is only a density of atoms`;
      throw slip(operand.span, "wrong-species", message, `On a grid, \`density(${atoms})\` is a grid value`);
    }
    if (new Set(names).size < names.length) {
      throw slip(operand.span, "duplicate-name", "This list names a species twice", "Name each once");
    }
    return names.map((name) => [...this.species.keys()].indexOf(name)).sort((a, b) => a - b);
  }

  #set(statistic: Statistic, expression: Ast.Expression, frame: Frame): Reduction["set"] {
    const scope = { who: `The set of \`${statistic}\``, wantsSpecies: true };
    const operand = this.evaluator.operand(expression, { ...frame, scope });
    if (operand.value.kind !== "word" || operand.value.name !== "grid") {
      const members = this.members(`\`${statistic}\``, operand);
      if (statistic !== "integral") return members;
      throw slip(expression, "wrong-type", "`integral` is taken over the grid", "For particles, use `sum`");
    }
    if (this.evaluator.context.gridAxes === 0) {
      throw slip(expression, "needs-grid", "The script has no grid", "Add a `grid` block, or reduce over a species");
    }
    if (statistic !== "macroparticles") return "grid";
    throw slip(expression, "wrong-type", "`macroparticles` counts a species", "`count(grid)` counts the nodes");
  }

  #reduce(statistic: Statistic, call: Ast.Call, frame: Frame): Value {
    const { evaluator } = this;
    const { context } = evaluator;
    const who = `\`${statistic}\``;
    if (frame.scope.position === undefined || frame.scope.position === "unit") {
      throw slip(
        call.callee,
        "out-of-scope",
        `${frame.scope.who} cannot use ${who}`,
        "Reductions belong in outputs and expectations",
      );
    }
    const counts = statistic === "count" || statistic === "macroparticles";
    if (call.args.length !== 1 || counts === (call.of !== undefined)) {
      const message = counts ? `${who} takes just a species` : `${who} needs a formula, and a set to take it over`;
      throw slip(call, "wrong-arguments", message, `Write \`${statistic}(${counts ? "" : "FORMULA of "}SET)\``);
    }
    const set = this.#set(statistic, call.of ?? call.args[0], frame);
    const variables = variablesOf(context, vocabularyOf(context, set));
    const scope: Scope = {
      who: `A reduction over ${set === "grid" ? "the grid" : "particles"}`,
      position: set === "grid" ? "grid" : "particles",
      sweep: frame.scope.sweep,
      variables,
    };
    const inner = { ...frame, scope };
    const clause = <Result>(
      expression: Ast.Expression | undefined,
      read: (operand: Operand) => Result,
    ): [Result?] | undefined =>
      expression === undefined
        ? []
        : attempt(context.report, (): [Result] => [read(evaluator.operand(expression, inner))]);
    const values: Term[] = [];
    const clauses = [
      clause(counts ? undefined : call.args[0], (operand) => {
        each(context, who, operand, (z) => {
          const isLinear = ["sum", "mean", "integral"].includes(statistic);
          values.push(...z.im && isLinear ? [z.re, z.im] : [context.need.real(who, { ...operand, value: z })]);
          return z;
        });
        return operand;
      }),
      clause(call.where, (operand) => context.need.truth("`where`", operand)),
      clause(call.by, (operand) => this.#bins(operand)),
    ] as const;
    if (!clauses[0] || !clauses[1] || !clauses[2] || context.gridAxes === undefined) throw new Slip();
    const [[operand], [where], [bins = []]] = [clauses[0], clauses[1], clauses[2]];
    this.checkLeaves(call, set, [...values, ...where ? [where] : [], ...bins.map((axis) => axis.quantity)]);

    const results = [...this.intern({ statistic, set, values, where, bins }).results];
    if (operand === undefined) return real(results[0]);
    return each(
      context,
      who,
      operand,
      (z) => z.im ? complex(results.shift()!, results.shift()!) : real(results.shift()!),
    );
  }

  #bins(operand: Operand): Axis[] {
    const items = itemsOf(operand.value);
    const axes = items.flatMap((item) => item.kind === "axis" && item.axis.kind !== "points" ? [item.axis] : []);
    if (axes.length === items.length && axes.length >= 1 && axes.length <= 3) return axes;
    const help = "Write `by bins(energy, 0..1 GeV, 20)`, or a list of two or three such";
    throw this.evaluator.context.need.mismatch("`by`", "one to three sets of bins", operand, help);
  }

  checkLeaves(call: Ast.Call, set: Reduction["set"], terms: Term[]): void {
    const species = [...this.species];
    for (const leaf of leavesOf(terms)) {
      if (this.evaluator.context.reductions.get(leaf)?.bins.length) {
        throw slip(
          call,
          "wrong-type",
          "A reduction cannot use a binned one",
          "Take the binned one as an output of its own",
        );
      }
      if (leaf.op !== "variable") continue;
      const attribute = leaf.name!.split(".")[0];
      if (
        !Object.hasOwn(vocabularyOf(this.evaluator.context, set), attribute) &&
        !(set === "grid" && attribute === "density")
      ) {
        throw slip(call, "out-of-scope", `This reduction cannot use \`${attribute}\``, "It belongs to another set");
      }
      for (const index of set === "grid" ? [] : set) requireAttribute(call, attribute, ...species[index]);
    }
  }

  intern(parts: Omit<Reduction, "results">): Reduction {
    const { terms, reductions, gridAxes } = this.evaluator.context;
    const { statistic, set, values, where, bins } = parts;
    const axes = [...this.#axes.values()];
    const key = `${statistic} ${set} ${values.map(({ id }) => id)} ${where?.id} ` +
      `${bins.map((axis) => axes.indexOf(axis))}`;
    if (!this.#known.has(key)) {
      const isWeighted = set !== "grid" && (statistic === "count" || statistic === "sum");
      const measure = statistic === "integral"
        ? D.power(D.LENGTH, gridAxes!)
        : isWeighted
        ? countDimension(gridAxes!)
        : D.PURE;
      const shared = values.find(({ dimension }) => dimension !== null)?.dimension ?? D.PURE;
      const results = (values.length > 0 ? values : [terms.one]).map(({ dimension }, k) =>
        terms.leaf("result", `${this.#known.size}.${k}`, D.times(dimension ?? shared, measure))
      );
      const reduction = { ...parts, results };
      this.#known.set(key, reduction);
      for (const result of results) reductions.set(result, reduction);
    }
    return this.#known.get(key)!;
  }
}
