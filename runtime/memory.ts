// The limit that a user can set on a run's memory.
import { refuse } from "./errors.ts";
import { formatBytes } from "./format.ts";
import type { RunPlan } from "./plan.ts";

/** Bytes, or a text such as `"512MiB"`, `"2 GB"` or `"2G"`. */
export type MemorySize = number | string;

/**
 * kB, MB... are powers of 1000. KiB, MiB... and the bare K, M... are powers of 1024.
 *
 * @throws {SetupError}
 */
export function readMemorySize(size: MemorySize): number {
  const [, number, prefix, suffix] = /^((?:\d+\.?\d*|\.\d+)(?:e\+?\d+)?) ?([kmgt]?)(ib?|b?)$/i.exec(`${size}`.trim()) ??
    [];
  const power = prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = size === Infinity ? size : Number(number) * (suffix?.toLowerCase() === "b" ? 1000 : 1024) ** power;
  if (bytes >= 1) return bytes;
  throw refuse("bad-option", `The memory limit cannot be \`${size}\``, "Give a size such as 500MB or 2GiB");
}

/** @throws {SetupError} If the run would exceed `limit` from its start. */
export function requireFit(plan: RunPlan, limit: MemorySize = Infinity): RunPlan {
  const bytes = readMemorySize(limit);
  if (plan.memory <= bytes) return plan;
  throw refuse(
    "too-large",
    `The run would need about ${formatBytes(plan.memory)} from its start, but its memory limit is ${
      formatBytes(bytes)
    }`,
    `Raise \`--max-memory\`, or use fewer ${plan.species.length > 0 ? "particles or " : ""}cells`,
  );
}
