// Puts the blocks of a `worldline` script together.
import type { Placed, WorldlineSetup } from "../../model/mod.ts";
import type { Term } from "../../term.ts";
import { SI } from "../../units/units.ts";
import type { BlockChecker, CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import type { CoreChecker } from "../core.ts";
import { readCommon } from "../settings.ts";
import { slip } from "../value.ts";
import { WORLDLINE_CALLS } from "./estimates.ts";

export const POINTS = { usual: 64, least: 16, most: 4096 };
const USUAL_ACCURACY = 0.01;

function readGoal({ terms, report }: Context, block: CheckedBlock): WorldlineSetup["goal"] {
  if (block.written.has("loops") && block.written.has("accuracy")) {
    const message = "`loops` and `accuracy` both say when to stop";
    throw slip(block.written.get("accuracy")!, "conflicting-keys", message, "Remove one of the two");
  }
  const loops = block.get("loops", "number");
  if (loops) return { ...loops, kind: "loops" };
  const usual = { value: terms.constant(USUAL_ACCURACY), place: report.place(block.head) };
  return { ...block.get("accuracy", "number") ?? usual, kind: "accuracy" };
}

function checkAccuracy(context: Context, block: CheckedBlock): void {
  const accuracy = block.get("accuracy", "number");
  if (!accuracy) return;
  context.require(context.terms.apply("lt", accuracy.value, context.terms.one), accuracy.value, accuracy.span, {
    code: "out-of-range",
    message: "`accuracy` is a relative error, so it must be under 1, but is {}",
    help: "For one percent, write `1 %`",
  });
}

function readPoints(context: Context, block: CheckedBlock): Placed<Term> {
  const { terms, report } = context;
  const points = block.get("points", "number");
  if (!points) return { value: terms.constant(POINTS.usual), place: report.place(block.head) };
  const [least, most] = [POINTS.least, POINTS.most].map((count) => terms.constant(count));
  const fits = terms.apply("and", terms.apply("le", least, points.value), terms.apply("le", points.value, most));
  context.require(fits, points.value, points.span, {
    code: "out-of-range",
    message: `\`points\` must be from ${POINTS.least} to ${POINTS.most}, but is {}`,
    help: "Leave it out: a warning tells when more are needed",
  });
  return points;
}

/** The block's other settings are listed apart, so that a goal can be added with whatever separator it needs. */
function withoutGoal({ report }: Context, { syntax }: CheckedBlock): string {
  const { source } = report;
  const end = source.indexOf("}", syntax.settings.at(-1)?.value.end ?? syntax.keyword.end);
  const kept = syntax.settings.filter(({ key }) => key.name !== "loops" && key.name !== "accuracy");
  const settings = kept.map(({ key, value }) => `${key.name} = ${report.text(value)};`);
  return [source.slice(0, syntax.keyword.end), ...settings, source.slice(end)].join(" ");
}

function checkWorldline(checker: BlockChecker): WorldlineSetup | undefined {
  const { context } = checker.evaluator;
  const simulations = checker.family("simulation");
  const potentials = checker.family("field").flatMap((block) => block.get("A", "vector") ?? []);
  checker.readAll(simulations, (block) => checkAccuracy(context, block));
  const [goal] = checker.readAll(simulations, (block) => readGoal(context, block));
  const [points] = checker.readAll(simulations, (block) => readPoints(context, block));
  const [simulation] = simulations;
  return goal && points && {
    ...readCommon(context, simulation),
    core: "worldline",
    place: context.report.place(simulation.head),
    matter: simulation.word<WorldlineSetup["matter"]>("matter") ?? "spinor",
    goal,
    sourceWithoutGoal: withoutGoal(context, simulation),
    points,
    coupling: simulation.get("coupling", "number")?.value ?? context.terms.constant(SI.alpha),
    method: simulation.word<WorldlineSetup["method"]>("method") ?? "automatic",
    controlVariate: simulation.get("control_variate", "flag")?.value ?? true,
    potentials,
    estimates: new Map(),
  };
}

export const WORLDLINE_CHECKER: CoreChecker = { setup: checkWorldline, calls: WORLDLINE_CALLS };
