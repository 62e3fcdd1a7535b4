// A run's size and place, in words.
import { counted, formatBytes, formatNumber, formatQuantity } from "../runtime/format.ts";
import type { Backend, RunPlan } from "../runtime/mod.ts";

export function describeBackend(backend: Backend): string {
  if (backend.name === "wasm") return `WebAssembly, ${counted(backend.threads, "thread")}`;
  return `WebGPU, ${backend.adapter}` +
    `${backend.software ? " (a software adapter: it proves results, not speed)" : ""}`;
}

/** A label and a text for each. */
export function planFacts(
  { steps, step, duration, cells, species, memory, peakMemory, checkpointMemory, facts = [] }: RunPlan,
): (readonly string[])[] {
  const filled = species.filter(({ particles }) => particles > 0);
  const time = `${formatQuantity(duration, "s")} in ${counted(steps, "step")} of ${formatQuantity(step, "s")}`;
  const particles = filled.map(({ name, particles }) => `${formatNumber(particles)} in ${name}`).join(", ");
  const withCheckpoints = checkpointMemory > 1.1 * peakMemory
    ? `, or ${formatBytes(checkpointMemory)} with checkpoints`
    : "";
  return [
    ...duration > 0
      ? [["time", time], ["grid", cells.length > 0 ? `${cells.join(" × ")} cells` : "none: test particles"]]
      : [],
    ...species.length > 0 ? [["particles", particles || "none at the start"]] : [],
    ...facts,
    [
      "memory",
      `about ${formatBytes(peakMemory)} at the peak${withCheckpoints}; the state starts at ${formatBytes(memory)}`,
    ],
  ];
}
