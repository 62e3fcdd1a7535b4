// What compiling adds to the memory of a run. The constants are measured; see docs/limits.md.
import { type Draft, isAssembled } from "../kernels/mod.ts";
import { formatBytes } from "../runtime/format.ts";
import type { RunPlan } from "../runtime/mod.ts";
import { diskCache } from "./cache.ts";

const MIB = 2 ** 20;
/** A process that compiles, and what each character of AssemblyScript adds to it. */
const PEAK = { least: 300 * MIB, each: 90 };
/** What the allocator keeps of that once the compiler's thread has ended. */
const LEFT_BEHIND = 120 * MIB;

/** The plan of the next run, which compiles the kernels unless the cache has them. */
export async function withCompiler(plan: RunPlan, { wasm }: Draft): Promise<RunPlan> {
  if (wasm === undefined || await isAssembled(wasm.source, diskCache)) return plan;
  const raised = (bytes: number): number => Math.max(bytes + LEFT_BEHIND, PEAK.least + PEAK.each * wasm.source.length);
  return {
    ...plan,
    peakMemory: raised(plan.peakMemory),
    checkpointMemory: raised(plan.checkpointMemory),
    facts: [
      ...plan.facts ?? [],
      ["kernels", `not yet compiled; once they are, a run needs about ${formatBytes(plan.peakMemory)}`],
    ],
  };
}
