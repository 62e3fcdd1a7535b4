// A worldline run's size, where its words lie, and when it may stop.
import { Arena, type HeapSize } from "../arrays/machine.ts";
import { fault, SetupError } from "../errors.ts";
import { peaksOf } from "../footprint.ts";
import { formatNumber, percent } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import type { RunPlan } from "../plan.ts";
import {
  BLOCKS,
  BRIDGE,
  BRIDGE_SHAPE,
  type Estimate,
  LOOPS_PER_STEP,
  NODE,
  ROUNDS_PER_STEP,
  SOBOL_DIMENSIONS,
  SUMS,
  WIDEST_STRIDE,
  type WorldlineProgram,
  WRAP,
} from "../program/worldline_plan.ts";
import { Tasks } from "./tasks.ts";

/** Rounds must stay countable in 31 bits. */
const MAX_STEPS = 2 ** 27;
export const MAX_LOOPS: number = MAX_STEPS * LOOPS_PER_STEP;
/** The most steps in one batch: enough to share among threads, or to fill a GPU. */
const BATCH = { wasm: 8, webgpu: 128 };
/** A batch is cut down until its loops, and its sums, take no more words than this. */
const BATCH_WORDS = 2 ** 22;

/** The words that the loops add up to in one step, for one task. */
export const STEP_WORDS: number = SUMS.end * BLOCKS;

/** Addresses in the heap. */
export interface Layout extends HeapSize {
  readonly batch: number;
  readonly bridge: number;
  readonly bridgeShape: number;
  readonly sobol: number;
  /** By axis, for those that some task samples. */
  readonly loops: ReadonlyMap<number, number>;
  /** By task. */
  readonly rules: readonly number[];
  readonly terms: number;
  readonly sums: number;
}

export interface Work {
  readonly tasks: Tasks;
  readonly points: number;
  /** Absent if the script gives `loops`. */
  readonly accuracy?: number;
  readonly layout: Layout;
  readonly plan: RunPlan;
}

function layOut({ list, program }: Tasks, points: number, backend: keyof typeof BATCH): Layout {
  const loopWords = (points + WRAP) * LOOPS_PER_STEP;
  const widest = Math.max(loopWords, list.length * STEP_WORDS);
  const batch = Math.max(1, Math.min(BATCH[backend], Math.floor(BATCH_WORDS / widest)));
  const axes = [...new Set(list.flatMap(({ estimate }) => estimate.sampled))].sort();
  const nodes = list.reduce((most, { rule }) => Math.max(most, rule.length), 0);
  const arena = new Arena();
  return {
    batch,
    bridge: arena.take(points * BRIDGE.end),
    bridgeShape: arena.take(points * BRIDGE_SHAPE.end),
    sobol: arena.take(batch * ROUNDS_PER_STEP * SOBOL_DIMENSIONS),
    loops: new Map(axes.map((axis) => [axis, arena.take(batch * loopWords)])),
    rules: list.map(({ rule }) => arena.take(rule.length * NODE.end)),
    terms: arena.take(batch * ROUNDS_PER_STEP * nodes * STEP_WORDS),
    sums: arena.take(batch * list.length * STEP_WORDS),
    words: arena.words,
    ownWords: (points + 1) * program.worldline.ownWordsPerPoint,
  };
}

function describeMethod({ worldline }: WorldlineProgram, { path, sampled, reason }: Estimate): string {
  const names = (axes: readonly number[]): string => axes.map((axis) => "xyzt"[axis]).join(", ");
  const rest = [0, 1, 2, 3].filter((axis) => !sampled.includes(axis));
  const loops = `loops in ${names(sampled)}${rest.length > 0 ? ` (${names(rest)} integrated out)` : ""}`;
  if (path === "fast") return `fast path: ${loops}, from Sobol points`;
  const how = !worldline.controlVariate
    ? loops
    : worldline.isUniform
    ? "the field is uniform, so the control variate's closed form is exact"
    : `${loops}, with a control variate`;
  return `general path, as ${reason}: ${how}`;
}

function factsOf({ program, list, localValues }: Tasks, points: number, goal: string): [string, string][] {
  const { matter, estimates } = program.worldline;
  const texts = estimates.map((estimate) => describeMethod(program, estimate));
  const methods = new Set(texts);
  const nodes = [...new Set(list.map(({ rule }) => rule.length))].sort((a, b) => a - b);
  const span = nodes.length > 1 ? `${nodes[0]} to ${nodes.at(-1)}` : nodes[0];
  return [
    ["loops", `${matter}, of ${points} points, ${goal}`],
    ...[...methods].map((text): [string, string] => {
      const lines = [...new Set(estimates.flatMap(({ place }, k) => texts[k] === text ? [place.line] : []))];
      return ["method", methods.size > 1 ? `line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}: ${text}` : text];
    }),
    ...list.length > 0 ? [["integrals", `${list.length}, over ${span} proper times`] as [string, string]] : [],
    ...localValues > 0
      ? [["closed forms", `${localValues}, where the field is uniform on the scale of loops`] as [string, string]]
      : [],
  ];
}

/** @throws {SetupError} */
export function planWork(program: WorldlineProgram, formulas: Formulas, backend: keyof typeof BATCH): Work {
  const { goal } = program.worldline;
  const wanted = formulas.get(goal.value);
  const steps = goal.kind === "loops" ? Math.ceil(wanted / LOOPS_PER_STEP) : MAX_STEPS;
  if (steps > MAX_STEPS) {
    const message = `The run would draw ${formatNumber(wanted)} loops, and ` +
      `${formatNumber(MAX_LOOPS)} is the most`;
    throw new SetupError([fault("too-large", message, "Use fewer", goal.place)]);
  }
  const points = WIDEST_STRIDE * Math.ceil(formulas.get(program.worldline.points.value) / WIDEST_STRIDE);
  const tasks = new Tasks(program, formulas);
  const layout = layOut(tasks, points, backend);
  const until = goal.kind === "loops"
    ? `${formatNumber(steps * LOOPS_PER_STEP)} in all`
    : `until the errors are within ${percent(wanted)}`;
  // The last of each kind is kept: along a `for` that rises, it is the worst.
  const warnings = new Map(tasks.warnings.map((own) => [`${own.code} ${own.line}:${own.column}`, own]));
  const saved = 8 * tasks.list.length * STEP_WORDS;
  const memory = layout.words * (program.precision === "f32" ? 4 : 8) + saved;
  const extent = { duration: 0, step: 0, steps, cells: [], species: [], memory };
  const plan = {
    ...extent,
    ...peaksOf(program, formulas, extent, { held: memory, saved }),
    facts: factsOf(tasks, points, until),
    warnings: [...warnings.values()],
  };
  return { tasks, points, accuracy: goal.kind === "accuracy" ? wanted : undefined, layout, plan };
}
