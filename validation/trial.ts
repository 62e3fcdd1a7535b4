// Runs the scripts of one variant, and keeps every comparison that it makes. A miss does not stop it.
import { diskCache } from "../cli/cache.ts";
import { compile, type Precision, Simulation, type SimulationOptions } from "../mod.ts";
import { type Comparison, type Figure, type Outcome, type Target, TARGETS, type Variant } from "./case.ts";
import { Plots, type Point } from "./plots.ts";
import { type Estimate, Run } from "./run.ts";

export interface Options extends Pick<SimulationOptions, "params" | "onDump"> {
  readonly precision?: Precision;
}

export interface Wanted {
  readonly reference: number;
  readonly tolerance: number;
  /** Its place on a plot of ours and the reference. */
  readonly point?: Point;
}

export interface Agreement extends Omit<Wanted, "tolerance"> {
  /** The largest standard error, as a share of the reference. Without it, a noisy estimate would agree with anything. */
  readonly sharp: number;
  /** What the reference leaves open. */
  readonly slack?: number;
}

export function within(share: number, reference: number, point?: Point): Wanted {
  return { reference, tolerance: share * Math.abs(reference), point };
}

export class Trial {
  readonly plots: Plots = new Plots();
  readonly comparisons: Comparison[] = [];
  readonly scripts: Set<string> = new Set();

  constructor(readonly target: Target) {}

  async start(source: string, { precision = this.target.precision, ...options }: Options = {}): Promise<Simulation> {
    const { backend } = this.target;
    this.scripts.add(source);
    const program = await compile(source, { precision, backends: [backend], readable: [], cache: diskCache });
    return await Simulation.create(program, { ...backend === "wasm" && { threads: 1 }, ...options });
  }

  async finish(simulation: Simulation): Promise<Run> {
    const results = await simulation.run();
    this.plots.addOutputs(results);
    return new Run(results);
  }

  async run(source: string, options?: Options): Promise<Run> {
    await using simulation = await this.start(source, options);
    return await this.finish(simulation);
  }

  near(what: string, ours: number, { reference, tolerance, point }: Wanted): void {
    const passed = Math.abs(ours - reference) <= tolerance && Number.isFinite(tolerance);
    this.comparisons.push({ what, passed, relation: "=", ours, reference, tolerance });
    if (point) this.plots.addPoint(point, { ours, reference, tolerance });
  }

  below(what: string, ours: number, bound: number): void {
    this.comparisons.push({ what, passed: ours <= bound, relation: "<=", ours, reference: bound });
  }

  holds(what: string, passed: boolean): void {
    this.comparisons.push({ what, passed, relation: "" });
  }

  /** A Monte Carlo estimate, within four standard errors, as the tails are long. */
  agrees(what: string, { value, error }: Estimate, { reference, sharp, slack = 0, point }: Agreement): void {
    this.near(what, value, { reference, tolerance: 4 * Math.hypot(error, slack), point });
    this.below(`${what}: its standard error`, error, sharp * Math.abs(reference));
  }

  /** The script's own `expect` lines: all, or the first `count`. */
  meets({ results: { expectations } }: Run, count = expectations.length): void {
    if (count === 0 || count > expectations.length) throw new Error("The script has too few expectations");
    for (const { text, value, target, ...rest } of expectations.slice(0, count)) {
      this.comparisons.push({ what: text, ours: value, reference: target, ...rest });
    }
  }

  hasNoWarning({ results: { diagnostics } }: Run): void {
    this.holds(["no warning", ...diagnostics.map(({ message }) => message)].join(": "), diagnostics.length === 0);
  }
}

/** The outcome of a variant that gave nothing. */
export function withoutResult(verdict: "fail" | "skipped", trouble: string): Outcome {
  return { verdict, trouble, comparisons: [], scripts: [], figures: [], seconds: 0 };
}

let adapter: Promise<unknown> | undefined;

/** Never throws: an error is a failure, and so is a variant that compares nothing. */
export async function attempt(variant: Variant): Promise<Outcome> {
  if (variant.target === "webgpu" && !await (adapter ??= navigator.gpu?.requestAdapter())) {
    return withoutResult(Deno.env.get("SAUTER_REQUIRE_ALL") ? "fail" : "skipped", "It needs a WebGPU adapter");
  }
  const [trial, start] = [new Trial(TARGETS[variant.target]), performance.now()];
  let trouble: string | undefined;
  let figures: Figure[] = [];
  try {
    await variant.run(trial);
    if (trial.comparisons.length === 0) trouble = "It compares nothing";
    figures = trial.plots.pack();
  } catch (error) {
    trouble = error instanceof Error ? error.stack ?? error.message : String(error);
  }
  const { comparisons, scripts } = trial;
  const verdict = trouble === undefined && comparisons.every(({ passed }) => passed) ? "pass" : "fail";
  return { verdict, trouble, comparisons, scripts: [...scripts], figures, seconds: (performance.now() - start) / 1000 };
}
