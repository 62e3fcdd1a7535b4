// What a result must say of itself so that it can be made again.
import project from "../deno.json" with { type: "json" };
import { formatQuantity } from "../runtime/format.ts";
import type { BoundParam, Precision, Program, Simulation } from "../runtime/mod.ts";

export interface Provenance {
  /** The file's name. */
  readonly script: string;
  readonly status: "done" | "stopped" | "failed";
  /** How far it got, in words. */
  readonly extent: string;
  readonly params: Simulation["params"];
  /** A scan's points each have their own. */
  readonly seed?: number;
  readonly backend: string;
  readonly precision: Precision;
}

export function provenanceOf(
  simulation: Simulation,
  program: Program,
  script: string,
  status: Provenance["status"],
): Provenance {
  const { step, steps, time, loops } = simulation.progress;
  return {
    script,
    status,
    extent: loops === undefined
      ? `${step}${step < steps ? ` of ${steps}` : ""} steps, to t = ${formatQuantity(time, "s")}`
      : `${loops} loops`,
    params: simulation.params,
    seed: simulation.seed,
    backend: simulation.backend.name,
    precision: program.precision,
  };
}

/** The text of results.json. */
export function resultsJson(provenance: Provenance, results: object): string {
  const format = { format: "sauter-results", format_version: 1, version: project.version };
  return `${JSON.stringify({ ...format, ...provenance, ...results })}\n`;
}

function describeParam({ value, unit }: BoundParam): string {
  if (typeof value === "object") return `[${value.map((part) => formatQuantity(part, unit, 6)).join(", ")}]`;
  return typeof value === "number" ? formatQuantity(value, unit, 6) : String(value);
}

/** For the head of a report. */
export function factsOf({ status, extent, params, seed, backend, precision }: Provenance): [string, string][] {
  return [
    [{ done: "Ran", stopped: "Stopped after", failed: "Failed after" }[status], extent],
    ...Object.entries(params).map(([name, param]): [string, string] => [name, describeParam(param)]),
    ...seed === undefined ? [] : [["Seed", String(seed)] as [string, string]],
    ["Backend", `${backend}, ${precision}`],
    ["Sauter", project.version],
  ];
}
