import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as Portable from "../../math/mod.ts";

const SPECIAL = [0, -0, 1, -1, 2, -2, 0.5, -3, Infinity, -Infinity, NaN, 5e-324, 1e-310, 709.7, 710.2, -745, 1e308];
const CIRCULAR = ["sin", "cos", "tan"];
const anySize = fc.tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.integer({ min: -20, max: 5 }))
  .map(([digits, power]) => digits * Math.SQRT1_2 * 10 ** power);
const moderate = fc.integer({ min: -1e9, max: 1e9 }).chain((k) => fc.constantFrom(k / 1e9, k / 1e8, k / 2e6));

// The engine's own functions are within 1 ulp of the truth, and ours chain up to four roundings.
function assertClose(name, args) {
  const [found, wanted] = [Portable, Math].map((library) => library[name](...args));
  const slack = Math.max(4 * Number.EPSILON * Math.abs(wanted), Number.MIN_VALUE);
  const isClose = Number.isFinite(wanted) && wanted !== 0 && Math.abs(found - wanted) <= slack;
  assert.ok(isClose || Object.is(found, wanted), `${name}(${args}) is ${found}, not ${wanted}`);
}

for (const name of Object.keys(Portable).filter((name) => name in Math)) {
  Deno.test(`the portable ${name} agrees with the engine's`, async () => {
    const arity = ["pow", "atan2", "hypot"].includes(name) ? 2 : 1;
    const special = SPECIAL.filter((x) => !(CIRCULAR.includes(name) && x === 1e308));
    for (const x of special) {
      for (const y of special) if (name !== "hypot" || !Number.isNaN(x + y)) assertClose(name, [x, y].slice(0, arity));
    }
    const args = fc.array(fc.oneof(anySize, moderate), { minLength: arity, maxLength: arity });
    await fc.assert(fc.property(args, (args) => assertClose(name, args)), { seed: 1, numRuns: 2000 });
  });
}

Deno.test("powers and roots that f64 can hold are exact", () => {
  for (let k = 0; k <= 22; k++) assert.equal(Portable.pow(10, k), Number(`1e${k}`));
  for (let k = -1074; k < 1024; k += 7) assert.equal(Portable.pow(2, k), 2 ** k);
  for (let k = 1; k < 200; k++) {
    assert.deepEqual([Portable.pow(k * k, 0.5), Portable.pow(-k, 3), Portable.cbrt(k * k * k)], [k, -k * k * k, k]);
    assert.equal(Portable.wholePower(-k, 5), -k * k * k * k * k);
  }
});
