import { TARGETS } from "./backends.ts";
import { assertExpectationsHold, example, run } from "./run.ts";

/**
 * Tests that an example meets its own expectations. `targets` names where: each entry is the params to set there, or
 * a pair of texts of which the second replaces the first.
 */
export function testExample(name, targets = { "wasm f32": {}, "wasm f64": {}, "webgpu": {} }) {
  for (const [target, change] of Object.entries(targets)) {
    const { backend, precision, test } = TARGETS.find(({ name }) => name === target);
    const [from, to] = Array.isArray(change) ? change : [];
    const settings = to ?? Object.entries(change).map((pair) => pair.join(" = ")).join(", ");
    test(`${name}.qed meets its expectations on ${target}${settings && `, with ${settings}`}`, async () => {
      const [source, params] = to ? [example(name).replace(from, to), {}] : [example(name), change];
      assertExpectationsHold(await run(source, { backend, precision, params }));
    });
  }
}
