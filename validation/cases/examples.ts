// Examples as variants: each must meet its own `expect` lines.
import type { TargetName, Variant } from "../case.ts";
import type { Options } from "../trial.ts";

/** The params to set, or a pair of texts of which the second replaces the first. */
type Change = NonNullable<Options["params"]> | [string, string];
export type Changes = Partial<Record<TargetName, Change>>;

export const EVERYWHERE: Changes = { "wasm-f32": {}, "wasm-f64": {}, "webgpu": {} };

export function example(name: string): string {
  return Deno.readTextFileSync(new URL(`../../examples/${name}.qed`, import.meta.url));
}

/** Fails if there is nothing to replace, so that an edit of an example cannot quietly change a case. */
export function edited(source: string, ...edits: readonly [string | RegExp, string][]): string {
  return edits.reduce((text, [from, to]) => {
    if (typeof from === "string" ? !text.includes(from) : text.search(from) < 0) {
      throw new Error(`The script has no "${from}" to replace`);
    }
    return text.replace(from, to);
  }, source);
}

export function exampleOn(name: string, changes: Changes = EVERYWHERE): Variant[] {
  return Object.entries(changes).map(([target, change]) => ({
    target: target as TargetName,
    settings: Array.isArray(change) ? change[1] : Object.entries(change).map((pair) => pair.join(" = ")).join(", "),
    async run(trial): Promise<void> {
      const source = Array.isArray(change) ? edited(example(name), change) : example(name);
      trial.meets(await trial.run(source, { params: Array.isArray(change) ? {} : change }));
    },
  }));
}

/** The `name` and `variants` of a case that is an example and nothing more. */
export function fromExample(name: string, ...changes: readonly Changes[]): { name: string; variants: Variant[] } {
  return { name, variants: (changes.length > 0 ? changes : [EVERYWHERE]).flatMap((each) => exampleOn(name, each)) };
}

/** A software GPU is ten times slower than WebAssembly, so it gets fewer cells or particles where the `expect`s allow. */
export function smallerOnGpu(webgpu: Change): Changes {
  return { ...EVERYWHERE, webgpu };
}

export function inF32(change: Change = {}): Changes {
  return { "wasm-f32": change };
}

export function inF64(change: Change = {}): Changes {
  return { "wasm-f64": change };
}
