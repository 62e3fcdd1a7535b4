// Evaluates expressions to values made of terms: resolves names, expands lets, and checks types and dimensions.
import type { Span } from "../diagnostics.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import { WORDS } from "../schema/mod.ts";
import type * as Ast from "../syntax/ast.ts";
import type { Term } from "../term.ts";
import { PURE } from "../units/dimension.ts";
import { CONSTANTS, UNITS } from "../units/units.ts";
import { complex } from "./complex.ts";
import type { Context } from "./context.ts";
import { Declarations, known } from "./declarations.ts";
import { FUNCTIONS } from "./functions.ts";
import { type Named, unknownFunction, unknownName } from "./names.ts";
import { compare, each, makeList, negate, operate } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { attempt, dimensionOf, extentOf, type Operand, real, Slip, slip, type Value } from "./value.ts";

/** Where an expression stands: its scope, and the arguments of the `let` function that holds it. */
export interface Frame {
  readonly scope: Scope;
  readonly locals?: ReadonlyMap<string, Value | undefined>;
  /** The calls that led here. Each call of a function draws random numbers of its own. */
  readonly path?: string;
}

/** The parts of the language that build on the evaluator, and that it calls back into. */
export interface Extensions {
  param(definition: Ast.Definition): Value;
  output(output: Ast.Output): Value;
  /** Reductions and bins. Has no result for any other call. */
  call(call: Ast.Call, frame: Frame): Value | undefined;
  readonly callNames: readonly string[];
}

export class Evaluator {
  extensions?: Extensions;
  readonly declarations: Declarations;
  readonly #draws = new Map<string, number>();
  #evaluations = 0;
  #depth = 0;
  #unknowns = 0;

  constructor(
    readonly context: Context,
    readonly names: ReadonlyMap<string, Named> = new Map(),
    readonly lostNames: ReadonlySet<string> = new Set(),
  ) {
    this.declarations = new Declarations(context.report);
  }

  /** Evaluates all of `expressions`, so that each reports its own errors, and slips silently if any did. */
  operands(expressions: readonly Ast.Expression[], frame: Frame): Operand[] {
    const values = expressions.map((expression) =>
      attempt(this.context.report, () => this.#evaluate(expression, frame))
    );
    if (values.includes(undefined)) throw new Slip();
    return values.map((value, k) => ({ value: value!, span: expressions[k] }));
  }

  operand(expression: Ast.Expression, frame: Frame): Operand {
    return this.operands([expression], frame)[0];
  }

  checkArity(call: Ast.Call, parameters: readonly string[]): void {
    const count = parameters.filter((name) => name !== "...").length;
    if (call.args.length === count || (call.args.length > count && parameters.includes("..."))) return;
    const { name } = call.callee;
    const message = `\`${name}\` takes ${count} argument${count === 1 ? "" : "s"}, but has ${call.args.length}`;
    const hint = call.args.length > count ? this.context.need.commaHint(call) : undefined;
    throw slip(call, "wrong-arguments", message, hint ?? `Write \`${name}(${parameters.join(", ")})\``);
  }

  #evaluate(expression: Ast.Expression, frame: Frame): Value {
    try {
      this.#guardSize(expression, ++this.#depth);
      const value = this.#dispatch(expression, frame);
      const { size, depth } = extentOf(value);
      this.#guardSize(expression, depth, size);
      return value;
    } finally {
      this.#depth--;
    }
  }

  #guardSize(span: Span, depth: number, size = 1): void {
    if (this.#evaluations === Infinity) throw new Slip();
    if ((this.#evaluations += size) <= 2 * SCRIPT_LIMITS.expansion && depth <= SCRIPT_LIMITS.depth) return;
    this.#evaluations = Infinity;
    const message = depth > SCRIPT_LIMITS.depth
      ? `This formula is more than ${SCRIPT_LIMITS.depth} operations deep once its lets are expanded`
      : `The script expands to more than ${SCRIPT_LIMITS.expansion} operations`;
    const help = depth > SCRIPT_LIMITS.depth
      ? "Simplify it. Each term of a sum adds a level, so cut a long sum into parts in parentheses"
      : "Simplify it. A `let` function is written out at each call, and a plain `let` only once";
    throw slip(span, "too-large", message, help);
  }

  #dispatch(expression: Ast.Expression, frame: Frame): Value {
    const { context } = this;
    const { terms, need } = context;
    switch (expression.kind) {
      case "broken":
        throw new Slip();
      case "literal": {
        const { value, dimension, unit } = expression.literal;
        return {
          ...real(value === 0 && unit === "" ? terms.zero : terms.constant(value, dimension)),
          percent: unit === "%",
        };
      }
      case "text":
        return { kind: "text", name: expression.text };
      case "name":
        return this.#resolve(expression, frame);
      case "list":
        return makeList(context, this.operands(expression.items, frame));
      case "member": {
        const { name } = expression.member;
        const vector = need.vector(`\`.${name}\``, this.operand(expression.object, frame));
        const index = ["x", "y", "z"].indexOf(name);
        if (index >= 0) return vector[index];
        throw slip(
          expression.member,
          "unknown-name",
          `A vector has no component \`${name}\``,
          "Write `.x`, `.y` or `.z`",
        );
      }
      case "unary": {
        const operand = this.operand(expression.operand, frame);
        if (expression.operator === "not") return real(terms.apply("not", need.truth("`not`", operand)));
        return expression.operator === "-" ? negate(context, operand) : each(context, "`+`", operand, (same) => same);
      }
      case "binary": {
        const [left, right] = this.operands([expression.left, expression.right], frame);
        return operate(context, expression.operator, left, right);
      }
      case "compare": {
        const operands = this.operands(expression.operands, frame);
        const links = expression.operators.map((operator, k) =>
          compare(context, operator, operands[k], operands[k + 1])
        );
        return real(links.reduce((all, link) => terms.apply("and", all, link)));
      }
      case "call":
        return this.#call(expression, frame);
    }
  }

  /** The script's own declaration of `name`, if it is visible from `scope`. */
  #own(name: string, scope: Scope): Named | undefined {
    const own = this.names.get(name);
    if (own?.kind !== "output") return own;
    // In `output field_energy = field_energy`, the second one is the built-in.
    const isHiding = this.declarations.current === own && (scope.builtins?.has(name) || CONSTANTS.has(name));
    return scope.position === "outside" && !isHiding ? own : undefined;
  }

  #builtin(name: Ast.Name, value: Value | undefined): Value {
    this.context.requireOffered(name);
    return known(value);
  }

  #resolve(name: Ast.Name, { scope, locals }: Frame): Value {
    const { terms } = this.context;
    const word = name.name;
    if (locals?.has(word)) return known(locals.get(word));
    if (scope.words?.includes(word)) return { kind: "word", name: word };
    const own = this.#own(word, scope);
    const isSweep = scope.sweep?.name === word;
    const isOwnValue = own?.kind === "param" || (own?.kind === "let" && own.parameters === undefined);
    if (scope.variables?.has(word)) {
      if (!isOwnValue && !isSweep) return this.#builtin(name, scope.variables.get(word));
      const who = scope.who[0].toLowerCase() + scope.who.slice(1);
      const message = `\`${word}\` is both a name of this script and a value that ${who} can use, so it is ambiguous ` +
        `on line ${this.context.report.place(name).line}`;
      throw slip(isSweep ? name : own!.name!, "ambiguous-name", message, `Rename your own, say to \`${word}0\``);
    }
    if (isSweep) return known(scope.sweep!.value);
    const unit = scope.position === "unit" && !(isOwnValue && CONSTANTS.has(word)) ? UNITS.get(word) : undefined;
    if (unit) return real(terms.constant(unit.value, unit.dimension));
    if (own?.kind === "block" && own.family === "species") return { kind: "species", name: word };
    if (own !== undefined && own.kind !== "block") return this.#valueOf(own, name, scope);
    if (scope.builtins?.has(word)) return this.#builtin(name, scope.builtins.get(word));
    const constant = CONSTANTS.get(word);
    if (constant) return real(terms.constant(constant.value, constant.dimension));
    if (word === "i") return complex(terms.constant(0), terms.one);
    if (word === "true" || word === "false") return real(terms.constant(word === "true" ? 1 : 0, PURE, true));
    if (word === "grid" || (WORDS.has(word) && !scope.words)) return { kind: "word", name: word };
    if (this.lostNames.has(word)) throw new Slip();
    if (own) {
      throw slip(
        name,
        "wrong-type",
        `\`${word}\` names a field, which is not a value`,
        "Name its formula with `let`, and use that",
      );
    }
    if (this.names.has(word)) {
      const message = `${scope.who} cannot use the output \`${word}\``;
      throw slip(
        name,
        "out-of-scope",
        message,
        "Outputs are seen only outside reductions; name its formula with `let` instead",
      );
    }
    const isGridValue = Object.hasOwn(this.context.schema.gridValues, word);
    if (this.extensions?.callNames.includes(word) && scope.position !== undefined && !isGridValue) {
      const example = word === "density" || word === "count" ? "SPECIES" : "...";
      throw slip(name, "out-of-scope", `\`${word}\` is a function`, `Call it: \`${word}(${example})\``);
    }
    const candidates = ++this.#unknowns <= SCRIPT_LIMITS.suggestions ? this.names : new Map();
    throw unknownName(this.context.schema, name, scope, candidates, [...locals?.keys() ?? []]);
  }

  #valueOf(own: Ast.Definition | Ast.Output, use: Ast.Name, scope: Scope): Value {
    if (own.kind === "output") return this.declarations.once(own, use, undefined, () => this.extensions!.output(own));
    if (own.kind === "param") return this.declarations.once(own, use, undefined, () => this.extensions!.param(own));
    if (own.parameters === undefined) {
      return this.declarations.once(
        own,
        use,
        scope,
        () => this.operand(own.value, { scope: withoutUnits(scope) }).value,
      );
    }
    const message = `\`${use.name}\` is a function`;
    throw slip(
      use,
      "wrong-arguments",
      message,
      `Call it: \`${use.name}(${own.parameters.map(({ name }) => name).join(", ")})\``,
    );
  }

  #call(call: Ast.Call, frame: Frame): Value {
    const { name } = call.callee;
    const own = this.names.get(name);
    if (own?.kind === "let" && own.value.kind === "broken") throw new Slip();
    if (own?.kind === "let" && own.parameters) return this.#expand(own, own.parameters, call, frame);
    // A name that is only a value leaves the built-in function of that name callable: the two cannot be confused.
    const special = this.extensions?.call(call, frame);
    if (special) return special;
    if (name === "normal" || name === "uniform") return this.#draw(name, call, frame);
    const builtin = FUNCTIONS.get(name);
    if (builtin) return builtin.apply(this.context, `\`${name}\``, this.#arguments(call, builtin.parameters, frame));
    if (this.lostNames.has(name)) throw new Slip();
    if (own || [CONSTANTS, frame.scope.variables, frame.scope.builtins, frame.locals].some((set) => set?.has(name))) {
      throw slip(
        call.callee,
        "implicit-product",
        `\`${name}\` is not a function`,
        call.args.length > 0 ? `To multiply, write \`${name} * (...)\`` : "Drop the parentheses",
      );
    }
    const functions = [...this.names].flatMap(([name, own]) => own.kind === "let" && own.parameters ? [name] : []);
    const candidates = [...functions, ...FUNCTIONS.keys(), "normal", "uniform", ...this.extensions?.callNames ?? []];
    throw unknownFunction(call.callee, candidates);
  }

  #arguments(call: Ast.Call, parameters: readonly string[], frame: Frame): Operand[] {
    if (call.of ?? call.where ?? call.by) {
      const message = `\`${call.callee.name}\` is not a reduction, so it takes no \`of\`, \`where\` or \`by\``;
      throw slip(call.callee, "wrong-arguments", message, "Put it in one, as in `mean(abs(x) of beam)`");
    }
    this.checkArity(call, parameters);
    return this.operands(call.args, frame);
  }

  #expand(definition: Ast.Definition, parameters: readonly Ast.Name[], call: Ast.Call, frame: Frame): Value {
    // Before the arguments, which have no values in a function that is never called.
    this.declarations.refuseCycle(definition, call.callee);
    const args = this.#arguments(call, parameters.map(({ name }) => name), frame);
    const locals = new Map(parameters.map(({ name }, k) => [name, args[k].value]));
    const inner = { scope: withoutUnits(frame.scope), locals, path: `${frame.path ?? ""}/${call.start}` };
    const { report } = this.context;
    const outer = report.call;
    report.call ??= call;
    try {
      return this.declarations.entering(definition, call.callee, () => this.operand(definition.value, inner).value);
    } finally {
      report.call = outer;
    }
  }

  #draw(name: "normal" | "uniform", call: Ast.Call, frame: Frame): Value {
    const { terms, need } = this.context;
    const who = `\`${name}\``;
    if (!frame.scope.draws) {
      const message = `${frame.scope.who} cannot draw random numbers`;
      throw slip(
        call.callee,
        "out-of-scope",
        message,
        `${who} belongs in a species' position, momentum or polarization`,
      );
    }
    const args = this.#arguments(call, name === "normal" ? ["mean", "sigma"] : ["low", "high"], frame);
    const [a, b] = args.map((arg): Term => need.real(who, arg));
    need.shared("draw from", args[0], args[1], dimensionOf(real(a)), dimensionOf(real(b)));
    // Numbered as they are met, not by position, so that editing a comment changes no result.
    const place = `${frame.path ?? ""}/${call.start}`;
    if (!this.#draws.has(place)) this.#draws.set(place, this.#draws.size);
    const width = name === "normal" ? b : terms.apply("sub", b, a);
    return real(terms.apply("add", a, terms.apply("mul", width, terms.leaf(name, String(this.#draws.get(place))))));
  }
}

/** A `let` means the same in the `in` of an output as anywhere else: its `T` is the script's own. */
function withoutUnits(scope: Scope): Scope {
  return scope.position === "unit" ? { who: scope.who } : scope;
}
