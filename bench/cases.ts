import { fileURLToPath } from "node:url";

export interface Case {
  /** An example. */
  readonly name: string;
  /** What the Smilei twin is given, and the patch sizes to try. */
  readonly twin?: {
    readonly dim: number;
    readonly n: number;
    readonly ppc: number;
    readonly patches: readonly number[];
  };
  /** Smaller params, for a software adapter. The expectations of such a run are not judged. */
  readonly reduced: Readonly<Record<string, number>>;
}

export const CASES: readonly Case[] = [
  { name: "thermal_2d", twin: { dim: 2, n: 128, ppc: 32, patches: [16, 32] }, reduced: { size: 32, steps: 50 } },
  { name: "thermal_3d", twin: { dim: 3, n: 32, ppc: 16, patches: [8, 16] }, reduced: { size: 8, steps: 50 } },
  { name: "thin_foil", reduced: { size: 128, steps: 50 } },
  { name: "qed_foil", reduced: {} },
  { name: "compton", reduced: { samples: 1000 } },
];

export function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

export function scriptOf({ name }: Case): string {
  return pathOf(`../examples/${name}.qed`);
}
