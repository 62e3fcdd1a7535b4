// What a validation case is, and what comes of running it.
import type { BackendName, Precision } from "../mod.ts";
import type { Trial } from "./trial.ts";

export interface Target {
  readonly backend: BackendName;
  /** Default: the script's own. */
  readonly precision?: Precision;
}

export const TARGETS = {
  "wasm": { backend: "wasm" },
  "wasm-f32": { backend: "wasm", precision: "f32" },
  "wasm-f64": { backend: "wasm", precision: "f64" },
  "webgpu": { backend: "webgpu", precision: "f32" },
} as const satisfies Record<string, Target>;

export type TargetName = keyof typeof TARGETS;

/** Where reference values come from. Few papers print their numbers, so most are worked out anew. */
export const ORIGINS = {
  formula: "Closed form",
  program: "Separate program",
  paper: "Value in the paper",
  smilei: "Smilei",
  law: "Conservation law",
  core: "Another core, or theory",
  bound: "Only a bound",
} as const;

/** One way to run a case. */
export interface Variant {
  readonly target: TargetName;
  /** What sets it apart, besides the target. */
  readonly settings?: string;
  readonly run: (trial: Trial) => Promise<void>;
}

export interface Case {
  readonly name: string;
  readonly title: string;
  /** The place in a paper, or the theory. */
  readonly source: string;
  readonly origin: keyof typeof ORIGINS;
  /** What a referee should know: assumptions, and where the tolerances come from. */
  readonly note?: string;
  /** It takes long, so it starts first and no core idles at the end. */
  readonly isLong?: boolean;
  /** The page shows the plots of the first. */
  readonly variants: readonly Variant[];
}

export interface Group {
  readonly name: string;
  readonly title: string;
  readonly cases: readonly Case[];
}

export interface Comparison {
  readonly what: string;
  readonly passed: boolean;
  /** `=`, a comparison, or empty for a condition that has no numbers. */
  readonly relation: string;
  readonly ours?: number | null;
  readonly reference?: number | null;
  readonly tolerance?: number | null;
  readonly unit?: string;
}

export interface Figure {
  /** As the report's pages hold it. */
  readonly json: string;
  readonly hasReference: boolean;
}

export interface Outcome {
  readonly verdict: "pass" | "fail" | "skipped";
  readonly comparisons: readonly Comparison[];
  /** Why it was skipped, or did not reach its end. */
  readonly trouble?: string;
  readonly scripts: readonly string[];
  readonly figures: readonly Figure[];
  readonly seconds: number;
}

/** A variant, under the full name by which it is chosen: `wan/fig12/wasm-f32`. */
export interface Job {
  readonly id: string;
  readonly group: Group;
  readonly owner: Case;
  readonly variant: Variant;
}

export interface Finished extends Job {
  readonly outcome: Outcome;
}

export function jobsOf(groups: readonly Group[]): Job[] {
  return groups.flatMap((group) =>
    group.cases.flatMap((owner) =>
      owner.variants.map((variant) => {
        const parts = [group.name, owner.name, variant.target, variant.settings?.replaceAll(" ", "")];
        return { id: parts.filter(Boolean).join("/"), group, owner, variant };
      })
    )
  );
}

export function on(targets: readonly TargetName[], run: Variant["run"]): Variant[] {
  return targets.map((target) => ({ target, run }));
}
