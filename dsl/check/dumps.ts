// Outputs that go to files, and `probe`, which reads the grid at one point.
import type { Span } from "../diagnostics.ts";
import type { Grid, Recording } from "../model/mod.ts";
import type * as Ast from "../syntax/ast.ts";
import { leavesOf, type Operation, type Term } from "../term.ts";
import * as D from "../units/dimension.ts";
import { complex } from "./complex.ts";
import type { Context } from "./context.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { each } from "./operators.ts";
import type { Reductions } from "./reductions.ts";
import { variablesOf, vocabularyOf } from "./scope.ts";
import { dimensionOf, isPlainZero, itemsOf, type Operand, real, type Scalar, Slip, slip, type Value } from "./value.ts";

const PARAMETERS: Readonly<Record<string, readonly string[]>> = {
  mesh: ["FORMULA"],
  spectrum: ["FORMULA"],
  probe: ["FORMULA", "position"],
  particles: ["SET"],
  tracks: ["SET", "n"],
};
export const DUMP_NAMES: readonly string[] = Object.keys(PARAMETERS);

/** How far beyond the grid's ends, as a share of its width, rounding may put a probe. */
const EDGE_SLACK = 1e-9;

export class Dumps {
  /** Absent until the blocks are checked, and if they are faulty. */
  grid?: Grid;
  readonly #context: Context;

  constructor(readonly evaluator: Evaluator, readonly reductions: Reductions) {
    this.#context = evaluator.context;
  }

  /** Has no result for any other call. */
  call(call: Ast.Call, frame: Frame): Value | undefined {
    const { name } = call.callee;
    if (!DUMP_NAMES.includes(name)) return undefined;
    const { who, position } = frame.scope;
    if (name === "probe" ? position === undefined || position === "unit" : position !== "outside") {
      const help = `It belongs in an output: \`output NAME = ${name}(${PARAMETERS[name].join(", ")})\``;
      throw slip(call.callee, "out-of-scope", `${who} cannot use \`${name}\``, help);
    }
    const clause = call.of ? "of" : call.by ? "by" : call.where && name !== "particles" ? "where" : undefined;
    if (clause) {
      const help = `Write \`${name}(${PARAMETERS[name].join(", ")})\``;
      throw slip(call[clause]!, "wrong-arguments", `\`${name}\` takes no \`${clause}\``, help);
    }
    this.evaluator.checkArity(call, PARAMETERS[name]);
    if (name === "probe") return this.#probe(call, frame);
    const isMesh = name === "mesh" || name === "spectrum";
    const recording = isMesh ? this.#mesh(name, call, frame) : this.#particles(name as "tracks", call, frame);
    return { kind: "dump", recording };
  }

  /** Evaluates a formula of each item of `set`. */
  #inner(expression: Ast.Expression, set: Recording["set"], call: Ast.Call, frame: Frame): Operand {
    const who = `\`${call.callee.name}\``;
    if (set === "grid" && this.#context.gridAxes === 0) {
      throw slip(call.callee, "needs-grid", `${who} reads the grid, and the script has none`, "Add a `grid` block");
    }
    const variables = variablesOf(this.#context, vocabularyOf(this.#context, set));
    const position = set === "grid" ? "grid" : "particles";
    return this.evaluator.operand(expression, {
      ...frame,
      scope: { who, position, sweep: frame.scope.sweep, variables },
    });
  }

  #checkLeaves(call: Ast.Call, set: Recording["set"], terms: Term[]): void {
    this.reductions.checkLeaves(call, set, terms);
    const total = leavesOf(terms).find(({ op }) => op === "total");
    if (total === undefined) return;
    const message = `\`${call.callee.name}\` cannot use the total \`${total.name}\``;
    throw slip(call, "out-of-scope", message, "Take the total as an output of its own");
  }

  #mesh(kind: "mesh" | "spectrum", call: Ast.Call, frame: Frame): Recording {
    const { need, terms } = this.#context;
    const who = `\`${kind}\``;
    const operand = this.#inner(call.args[0], "grid", call, frame);
    const scalars = operand.value.kind === "list" ? need.vector(who, operand) : [need.scalar(who, operand)];
    const isComplex = scalars.some(({ im }) => im);
    const values = scalars.flatMap(({ re, im }) => isComplex ? [re, im ?? terms.zero] : [re]);
    this.#checkLeaves(call, "grid", values);
    const dimension = scalars.map(dimensionOf).find((dimension) => dimension !== null) ?? D.PURE;
    return { kind, set: "grid", values, complex: isComplex, dimension };
  }

  #particles(kind: "particles" | "tracks", call: Ast.Call, frame: Frame): Recording {
    const { need } = this.#context;
    const who = `\`${kind}\``;
    const [members, length] = this.evaluator.operands(call.args, { ...frame, scope: { who } });
    const set = this.reductions.members(who, members);
    const where = call.where && need.truth("`where`", this.#inner(call.where, set, call, frame));
    if (where) this.#checkLeaves(call, set, [where]);
    const count = length &&
      this.#context.bounded("The number of tracks", need.real(who, length, D.PURE), length.span, "count");
    if (count && leavesOf([count]).some(({ op }) => op !== "param")) {
      throw slip(length.span, "not-constant", "The number of tracks must be a constant", "Use numbers and params only");
    }
    return { kind, set, values: [], complex: false, dimension: D.PURE, where, count };
  }

  /** A sum over the nodes round the position, each weighted by how near it is. */
  #probe(call: Ast.Call, frame: Frame): Value {
    const context = this.#context;
    const { terms } = context;
    const make = (op: Operation, ...args: Term[]): Term => terms.apply(op, ...args);
    const operand = this.#inner(call.args[0], "grid", call, frame);
    const position = this.#position(this.evaluator.operand(call.args[1], frame));
    if (this.grid === undefined) throw new Slip();

    let [weight, isInside] = [terms.one, terms.one];
    for (const [k, { low, high, cells, boundary }] of this.grid.axes.entries()) {
      const width = make("sub", high, low);
      const slack = make("mul", width, terms.constant(EDGE_SLACK));
      const moves = k === 0 && this.grid.window !== undefined;
      const holds = (at: Term): Term => {
        const isAbove = make("le", make("sub", low, slack), at);
        return moves ? isAbove : make("and", isAbove, make("le", at, make("add", high, slack)));
      };
      for (const at of this.#extremes(position[k])) {
        // In a window, only the run can tell where a probe that moves will be.
        if (!moves || !leavesOf([position[k]]).some(({ name }) => name === "t")) {
          this.#requireInside(holds(at), at, "xyz"[k], call.args[1]);
        }
      }
      isInside = make("mul", isInside, holds(position[k]));

      const target = moves ? position[k] : make("min", make("max", position[k], low), high);
      const distance = make("sub", terms.leaf("variable", "xyz"[k], D.LENGTH), target);
      const tent = (length: Term): Term =>
        make(
          "max",
          terms.constant(0),
          make("sub", terms.one, make("abs", make("div", length, make("div", width, cells)))),
        );
      // On a periodic axis the first node also stands at the far end.
      const wrapped = boundary === "periodic" ? tent(make("add", distance, width)) : terms.zero;
      weight = make("mul", weight, make("add", tent(distance), wrapped));
    }

    const values: Term[] = [];
    each(context, "`probe`", operand, (z): Scalar => (values.push(z.re, ...z.im ? [z.im] : []), z));
    this.#checkLeaves(call, "grid", [...values, weight]);
    const sumOf = (values: Term[]): readonly Term[] =>
      this.reductions.intern({
        statistic: "sum",
        set: "grid",
        values,
        where: make("lt", terms.zero, weight),
        bins: [],
        isProbe: true,
      }).results;
    const results = sumOf(values.map((value) => make("mul", value, weight)));
    // A window holds the position if it has all of the nodes round it.
    if (this.grid.window) isInside = make("mul", isInside, make("lt", terms.constant(1 - 1e-4), sumOf([weight])[0]));
    // A probe that moves can leave the grid during the run. It then has no value, which the run warns of.
    const parts = results.map((result) => make("div", result, isInside));
    return each(
      context,
      "`probe`",
      operand,
      (z) => z.im ? complex(parts.shift()!, parts.shift()!) : real(parts.shift()!),
    );
  }

  /** A vector, or just the coordinates along the grid's axes. */
  #position(operand: Operand): Term[] {
    const { need, gridAxes } = this.#context;
    const { value, span } = operand;
    const who = "The position of `probe`";
    const isZero = isPlainZero(value);
    const items = isZero ? [value, value, value] : itemsOf(value);
    const parts = (items.length === gridAxes || isZero ? items : need.vector(who, operand))
      .map((item) => need.real(who, { value: item, span }, D.LENGTH));
    if (leavesOf(parts).some(({ op, name }) => op === "variable" && name !== "t")) {
      throw slip(span, "not-constant", `${who} must be one point`, "A particle's own fields are `E` and `B`");
    }
    return parts;
  }

  /** `term` at the start, and at both ends of a `for` that it rests on. */
  #extremes(term: Term): Term[] {
    const { terms } = this.#context;
    const point = leavesOf([term]).find(({ op }) => op === "point");
    const sweep = point && this.reductions.sweepOf(point);
    return (sweep ? [sweep.low, sweep.high] : [terms.zero]).map((end) => {
      const known = new Map<Term, Term>();
      const replace = (part: Term): Term => {
        if (part === point) return end;
        if (part.op === "variable") return terms.constant(0, D.TIME);
        if (part.args.length === 0) return part;
        if (!known.has(part)) known.set(part, terms.apply(part.op as Operation, ...part.args.map(replace)));
        return known.get(part)!;
      };
      return replace(term);
    });
  }

  #requireInside(holds: Term, at: Term, axis: string, span: Span): void {
    this.#context.require(holds, at, span, {
      code: "out-of-range",
      message: `The position of \`probe\` must lie within the grid, but its ${axis} is {}`,
      help: "Move the probe, or widen the grid",
    });
  }
}
