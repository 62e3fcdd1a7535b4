import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";

/** Starts a script. Options go to both the compiler and the simulation; `params` only to the simulation. */
export async function start(source, { precision, backend = "wasm", ...options } = {}) {
  const program = await compile(source, { precision, backends: [backend], readable: [], cache: diskCache });
  return await Simulation.create(program, { ...backend === "wasm" && { threads: 1 }, ...options });
}

/** Runs a script to its end. The result also has `values`: each output's value, by name. */
export async function run(source, options = {}) {
  await using simulation = await start(source, options);
  const results = await simulation.run();
  const values = Object.fromEntries(Object.entries(results.outputs).map(([name, { value }]) => [name, value]));
  return { ...results, values };
}

export function example(name) {
  return Deno.readTextFileSync(new URL(`../../examples/${name}.qed`, import.meta.url));
}

export function assertNear(actual, expected, tolerance, what = "value") {
  const isNear = typeof actual === "number" && Math.abs(actual - expected) <= tolerance;
  assert.ok(isNear, `${what}: got ${actual}, expected ${expected} ± ${tolerance}`);
}

export function assertExpectationsHold({ expectations }) {
  assert.ok(expectations.length > 0, "the script expects nothing");
  assert.deepEqual(expectations.filter(({ passed }) => !passed), []);
}
