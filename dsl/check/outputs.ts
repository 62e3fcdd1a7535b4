// Outputs and expectations.
import type { Span } from "../diagnostics.ts";
import type { Axis, DumpOutput, Expectation, Measurement, Output, Recording, Reduction } from "../model/mod.ts";
import type * as Ast from "../syntax/ast.ts";
import { leavesOf, type Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { SPACETIME } from "../vocabulary.ts";
import type { Context } from "./context.ts";
import type { Evaluator } from "./evaluator.ts";
import { compare, each, pairwise } from "./operators.ts";
import type { Reductions } from "./reductions.ts";
import { type Scope, variablesOf } from "./scope.ts";
import { attempt, dimensionOf, type Operand, type Scalar, Slip, slip, type Value } from "./value.ts";

export class Outputs {
  readonly checked = new Map<Ast.Output, Output>();
  readonly dumps = new Map<Ast.Output, DumpOutput>();
  readonly #context: Context;

  constructor(readonly evaluator: Evaluator, readonly reductions: Reductions) {
    this.#context = evaluator.context;
  }

  /** The scope of outputs, outside any reduction. */
  scope(who: string): Scope {
    const builtins = new Map([
      ...variablesOf(this.#context, this.#context.schema.totals, "total"),
      ...variablesOf(this.#context, this.#context.schema.timeless ? {} : { t: SPACETIME.t }),
    ]);
    return { who, position: "outside", builtins };
  }

  /** Checks an output, and gives the value that stands for it in other outputs. */
  output(output: Ast.Output): Value {
    const { report, need, terms } = this.#context;
    const { name } = output.name;
    const every = output.every && attempt(report, () => {
      const { core, schema } = this.#context;
      if (schema.timeless) {
        const message = `A \`${core}\` simulation has no time, so its outputs take no \`every\``;
        throw slip(output.every!, "wrong-simulation", message, "Remove it");
      }
      const operand = this.evaluator.operand(output.every!, { scope: { who: "`every`" } });
      return this.#context.bounded("`every`", need.real("`every`", operand, D.TIME), operand.span, "positive");
    });
    const points = output.sweep && attempt(report, () => this.#points(output.sweep!));
    const sweep = output.sweep &&
      { name: output.sweep.variable.name, value: points && { kind: "scalar" as const, re: points.quantity } };
    const unit = output.unit &&
      attempt(report, () => this.evaluator.operand(output.unit!, { scope: { who: "`in`", position: "unit" } }));
    const operand = this.evaluator.operand(output.value, { scope: { ...this.scope("An output"), sweep } });
    if (operand.value.kind === "dump") {
      this.dumps.set(output, { ...this.#dump(output, operand.value.recording, unit), every });
      return operand.value;
    }

    const scalars: Scalar[] = [];
    each(this.#context, "An output", operand, (scalar) => (scalars.push(scalar), scalar));
    const dimension = scalars.reduce((shared: D.Dimension | null, scalar) => {
      return need.shared("put in one output", operand, operand, shared, dimensionOf(scalar));
    }, null) ?? (unit?.value.kind === "scalar" && dimensionOf(unit.value) || D.PURE);
    const unitSize = unit && attempt(report, () => {
      const size = need.real(`The unit of \`${name}\``, unit, dimension);
      return this.#context.bounded("A unit", size, unit.span, "nonzero");
    });
    const complex = scalars.some((scalar) => scalar.im);
    const components = scalars.flatMap((scalar) => complex ? [scalar.re, scalar.im ?? terms.zero] : [scalar.re]);
    this.checked.set(output, {
      name,
      place: report.place(output.name),
      ...this.#measurement(components, output.value, points),
      shape: shapeOf(operand),
      complex,
      dimension,
      unit: output.unit ? report.text(output.unit) : D.siUnit(dimension),
      unitSize: unitSize ?? terms.one,
      every,
    });
    return operand.value;
  }

  expectation(expectation: Ast.Expectation): Expectation {
    const { report, terms, need } = this.#context;
    const frame = { scope: this.scope("An expectation") };
    const { subject, tolerance } = expectation;
    const single = subject.kind === "compare" && subject.operators.length === 1 && !expectation.target
      ? subject
      : undefined;
    const [left, right] = [single?.operands[0] ?? subject, single?.operands[1] ?? expectation.target];
    let relation: string = single?.operators[0] ?? (right ? "=" : "");
    if (relation === "==") relation = "=";
    if (tolerance && relation !== "=") {
      throw slip(
        tolerance,
        "wrong-arguments",
        "Only an equation takes a tolerance",
        "Write `expect value = target within tolerance`",
      );
    }
    const operands = this.evaluator.operands([left, right, tolerance].filter((part) => part !== undefined), frame);

    let components: Term[];
    if (relation === "=") components = this.#equation(operands);
    else if (single) {
      const holds = compare(this.#context, single.operators[0], operands[0], operands[1]);
      components = [holds, ...operands.map((operand) => need.real("`expect`", operand)), terms.zero];
    } else {
      const holds = need.truth("`expect`", operands[0]);
      components = [holds, holds, terms.one, terms.zero];
    }
    return {
      text: report.text(expectation),
      place: report.place(expectation),
      relation,
      dimension: components[1].dimension ?? components[2].dimension ?? D.PURE,
      output: left.kind === "name" && this.evaluator.names.get(left.name)?.kind === "output" ? left.name : undefined,
      ...this.#measurement(components, expectation),
    };
  }

  #dump(output: Ast.Output, recording: Recording, unit: Operand | undefined): DumpOutput {
    const { report, need, terms } = this.#context;
    const { name } = output.name;
    const { kind, set, values, where, dimension } = recording;
    const { axes, reductions } = this.#measurement([...values, ...where ? [where] : []], output.value);
    if (output.sweep || axes.length > 0) {
      const message = `A \`${kind}\` output goes to a file, so it cannot be taken over the points of a \`for\``;
      throw slip(output.sweep?.variable ?? output.value, "wrong-type", message, "Make one output for each point");
    }
    if (unit && set !== "grid") {
      throw slip(unit.span, "wrong-type", `A \`${kind}\` output holds many quantities, each in SI`, "Remove the `in`");
    }
    const size = unit && need.real(`The unit of \`${name}\``, unit, dimension);
    return {
      ...{ name, recording, components: [], axes, reductions },
      place: report.place(output.name),
      unit: output.unit ? report.text(output.unit) : D.siUnit(dimension),
      unitSize: size ? this.#context.bounded("A unit", size, unit.span, "nonzero") : terms.one,
    };
  }

  #equation([subject, target, within]: readonly Operand[]): Term[] {
    const { terms, need, algebra } = this.#context;
    const components: Term[] = [];
    const isRelative = within?.value.kind === "scalar" && within.value.percent;
    // A share of a vector is a share of its length: some of its components may be 0.
    let squares = terms.zero;
    each(
      this.#context,
      "`expect`",
      target,
      (z) => (squares = terms.apply("add", squares, algebra.squaredModulus(z)), z),
    );
    const size = target.value.kind === "scalar" ? algebra.abs(target.value) : terms.apply("sqrt", squares);
    pairwise(this.#context, "compare", [subject, target], (a, b) => {
      let tolerance = terms.zero;
      if (within) {
        const dimension = isRelative ? D.PURE : dimensionOf(a) ?? dimensionOf(b) ?? undefined;
        tolerance = this.#context.bounded(
          "A tolerance",
          need.real("`within`", within, dimension),
          within.span,
          "nonnegative",
        );
        if (isRelative) tolerance = terms.apply("mul", tolerance, size);
      }
      const holds = terms.apply("le", algebra.abs(algebra.add(a, b, "sub")), tolerance);
      components.push(holds, a.re, b.re, tolerance);
      if (a.im ?? b.im) components.push(holds, algebra.im(a), algebra.im(b), tolerance);
      return a;
    });
    if (components.length === 0) {
      throw slip(subject.span, "wrong-type", "An empty list holds nothing to expect", "Compare numbers");
    }
    return components;
  }

  #points({ variable, points }: NonNullable<Ast.Output["sweep"]>): Axis {
    const scope = { who: "`for`", sweep: { name: variable.name, value: undefined } };
    const operand = this.evaluator.operand(points, { scope });
    if (operand.value.kind === "axis" && operand.value.axis.kind === "points") return operand.value.axis;
    throw this.#context.need.mismatch("`for`", "a set of points", operand, "Write `points(low..high, n)`");
  }

  /** Finds the reductions and axes that `components` rest on. */
  #measurement(components: Term[], span: Span, points?: Axis): Measurement {
    const reductions = new Set<Reduction>();
    const sweeps = new Set(points ? [points] : []);
    const visit = (terms: readonly Term[]): void => {
      for (const leaf of leavesOf(terms)) {
        if (leaf.op === "point") sweeps.add(this.reductions.sweepOf(leaf));
        if (leaf.op === "total" && leaf.name === "field_energy" && this.#context.gridAxes === 0) {
          throw slip(
            span,
            "needs-grid",
            "`field_energy` is that of the grid, and the script has none",
            "Add a `grid` block",
          );
        }
        visit(this.#context.arguments.get(leaf) ?? []);
        const reduction = this.#context.reductions.get(leaf);
        if (reduction === undefined || reductions.has(reduction)) continue;
        visit([
          ...reduction.values,
          ...reduction.where ? [reduction.where] : [],
          ...reduction.bins.map((axis) => axis.quantity),
        ]);
        reductions.add(reduction);
      }
    };
    visit(components);
    const binnings = [...reductions].map(({ bins }) => bins).filter((bins) => bins.length > 0);
    const [bins = []] = binnings;
    const agree = binnings.every((other) => other.length === bins.length && other.every((axis, k) => axis === bins[k]));
    if (!agree || sweeps.size > 1) {
      const what = agree ? "points" : "bins";
      throw slip(
        span,
        "mismatched-axes",
        `This combines arrays over different ${what}`,
        `Give them the same ${what}, say through a \`let\``,
      );
    }
    return { components, axes: [...sweeps, ...bins], reductions: [...reductions] };
  }
}

function shapeOf({ value, span }: Operand): number[] {
  if (value.kind !== "list") return [];
  const shapes = value.items.map((item) => shapeOf({ value: item, span }));
  if (shapes.length > 0 && shapes.every((shape) => String(shape) === String(shapes[0]))) {
    return [shapes.length, ...shapes[0]];
  }
  throw new Slip(span, {
    code: "wrong-type",
    message: "An output's list needs items, all of one shape",
    help: "Make separate outputs",
  });
}
