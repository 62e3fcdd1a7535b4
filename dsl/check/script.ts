// The checker's pipeline: from a parsed script to a model.
import type { Report } from "../diagnostics.ts";
import { hasTooMany } from "../limits.ts";
import type { Model, Setup } from "../model/mod.ts";
import { SCHEMA } from "../schema/mod.ts";
import { nearest } from "../suggest.ts";
import type * as Ast from "../syntax/ast.ts";
import { SPACETIME } from "../vocabulary.ts";
import { BlockChecker, kindOf } from "./blocks.ts";
import { Context } from "./context.ts";
import type { CoreChecker, Tools } from "./core.ts";
import { DIRAC_CHECKER } from "./dirac/mod.ts";
import { DUMP_NAMES, Dumps } from "./dumps.ts";
import { Evaluator } from "./evaluator.ts";
import { collectNames, type Named } from "./names.ts";
import { Outputs } from "./outputs.ts";
import { checkOverrideNames, checkParam, type Overrides } from "./params.ts";
import { PIC_CHECKER } from "./pic/mod.ts";
import { REDUCTION_NAMES, Reductions } from "./reductions.ts";
import { variablesOf } from "./scope.ts";
import { VACUUM_CHECKER } from "./vacuum/mod.ts";
import { attempt } from "./value.ts";
import { WORLDLINE_CHECKER } from "./worldline/mod.ts";

const CHECKERS: Readonly<Record<Setup["core"], CoreChecker>> = {
  pic: PIC_CHECKER,
  vacuum: VACUUM_CHECKER,
  dirac: DIRAC_CHECKER,
  worldline: WORLDLINE_CHECKER,
};

function nearestCore(name: string): Setup["core"] | undefined {
  return (Object.hasOwn(SCHEMA, name) ? name : nearest(name, Object.keys(SCHEMA))) as Setup["core"] | undefined;
}

/** The blocks that stand: not a second `simulation` or `grid`, nor one whose name is taken. */
function standingBlocks(script: Ast.Script, names: ReadonlyMap<string, Named>, report: Report): Ast.Block[] {
  const blocks = script.declarations.filter((declaration) => declaration.kind === "block");
  return blocks.filter((block) => {
    if (block.name) return names.get(block.name.name) === block;
    const first = blocks.find(({ family }) => family === block.family)!;
    if (block === first || (block.family !== "simulation" && block.family !== "grid")) return true;
    report.error(block.keyword, {
      code: "duplicate-block",
      message: `The script already has a \`${block.family}\` block, on line ${report.place(first.keyword).line}`,
      help: "Merge the two",
    });
    return false;
  });
}

/** A `let` is checked where it is used. One that is never used is checked with everything in scope. */
function checkUnusedLets(evaluator: Evaluator, outputs: Outputs): void {
  const { context } = evaluator;
  const outside = outputs.scope("A formula");
  const builtins = new Map([
    ...outside.builtins!,
    ...variablesOf(context, { ...SPACETIME, ...context.schema.attributes, ...context.schema.gridValues }),
  ]);
  const scope = { ...outside, builtins, draws: true, lenient: true };
  for (const own of evaluator.names.values()) {
    if (own.kind !== "let") continue;
    const locals = new Map(own.parameters?.map(({ name }) => [name, undefined]));
    if (locals.size < (own.parameters?.length ?? 0)) {
      context.report.error(own.name, {
        code: "duplicate-name",
        message: "Two of its arguments have one name",
        help: "Rename one",
      });
    }
    if (evaluator.declarations.used.has(own)) continue;
    attempt(
      context.report,
      () =>
        evaluator.declarations.once(own, own.name, scope, () => evaluator.operand(own.value, { scope, locals }).value),
    );
  }
}

/** The reductions, dumps and other calls that one kind of simulation has besides the plain functions. */
export function callNames(core: Setup["core"]): string[] {
  return [...REDUCTION_NAMES, ...DUMP_NAMES, ...Object.keys(CHECKERS[core].calls ?? {})];
}

/**
 * Checks a script, reporting every error. The model is whole only if there is none.
 *
 * @param inspect Sees what was worked out, also of a faulty script.
 */
export function checkScript(
  script: Ast.Script,
  report: Report,
  overrides: Overrides,
  inspect?: (evaluator: Evaluator) => void,
): Model | undefined {
  if (hasTooMany(script, report)) return undefined;
  const context = new Context(report);
  const names = collectNames(script, report);
  context.need.definitions = new Set(
    [...names].flatMap(([name, { kind }]) => kind === "let" || kind === "param" ? [name] : []),
  );
  const blocks = standingBlocks(script, names, report);
  const simulation = blocks.find(({ family }) => family === "simulation");
  const mayBeLost = (keyword: string): boolean => nearest(keyword, script.lostNames) !== undefined;
  if (simulation === undefined && !mayBeLost("simulation") && !(report.failed && blocks.length === 0)) {
    const help = "Add one, such as `simulation pic { duration = 100 fs }`";
    report.error({ start: 0, end: 0 }, {
      code: "missing-block",
      message: "The script has no `simulation` block",
      help,
    });
  }
  if (simulation?.variant) {
    const core = nearestCore(simulation.variant.name);
    // The other blocks may follow the rules of any kind.
    if (core === undefined) return void kindOf(context, simulation);
    context.core = core;
  }
  if (mayBeLost("grid")) context.gridAxes = undefined;

  const kinds = new Map(blocks.map((block) => [block, kindOf(context, block)]));
  // Atoms hold no particles. They come last, so that the others are numbered without gaps.
  const isAtom = (block: Ast.Block): number => +(kinds.get(block) === "atom");
  const species = new Map(
    blocks.toSorted((a, b) => isAtom(a) - isAtom(b)).flatMap((block) =>
      block.family === "species" && block.name ? [[block.name.name, kinds.get(block)]] : []
    ),
  );
  if (mayBeLost("species") || blocks.some(({ family, name }) => family === "species" && !name)) {
    species.set("", undefined);
  }
  const evaluator = new Evaluator(context, names, script.lostNames);
  const reductions = new Reductions(evaluator, species);
  const outputs = new Outputs(evaluator, reductions);
  const dumps = new Dumps(evaluator, reductions);
  const { setup: checkSetup, calls = {} } = CHECKERS[context.core];
  const tools: Tools = { evaluator };
  evaluator.extensions = {
    param: (definition) => checkParam(evaluator, definition, overrides),
    output: (output) => outputs.output(output),
    call: (call, frame) =>
      Object.hasOwn(calls, call.callee.name)
        ? calls[call.callee.name](call, frame, tools)
        : reductions.call(call, frame) ?? dumps.call(call, frame),
    callNames: callNames(context.core),
  };
  const evaluateAll = (kind: Named["kind"]): void => {
    for (const own of names.values()) {
      const frame = { scope: outputs.scope("An output") };
      if (own.kind === kind) attempt(report, () => evaluator.operand({ kind: "name", ...own.name! }, frame));
    }
  };

  checkOverrideNames(report, names, overrides);
  evaluateAll("param");
  const setup = tools.setup = checkSetup(new BlockChecker(evaluator, kinds, species));
  dumps.grid = setup?.grid;
  evaluateAll("output");
  const expectations = script.declarations.flatMap((declaration) =>
    declaration.kind === "expect" ? attempt(report, () => [outputs.expectation(declaration)]) ?? [] : []
  );
  checkUnusedLets(evaluator, outputs);
  inspect?.(evaluator);

  return setup && {
    source: report.source,
    setup,
    params: context.params,
    requirements: context.requirements,
    outputs: [...names.values()].flatMap((own) => own.kind === "output" && outputs.checked.get(own) || []),
    dumps: [...names.values()].flatMap((own) => own.kind === "output" && outputs.dumps.get(own) || []),
    expectations,
    warnings: report.diagnostics,
  };
}
