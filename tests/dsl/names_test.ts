import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { assertNear, run } from "../support/run.ts";
import { assertValue, BEAM, codesOf, diagnosticsOf, outputsOf, SIMULATION } from "./support.ts";

Deno.test("declarations may come in any order", () => {
  const { a } = outputsOf(`output a = b + 1\noutput b = f(p)\nlet f(u) = u * k\nparam p = 2 * q\nlet k = 5
    param q = 3\n${SIMULATION}`);
  assert.equal(a.value, 31);
});

Deno.test("an argument hides other names inside its function only", () => {
  const prelude = "let a = 100; let g = a; let f(a, c) = a * c + g";
  assertValue("f(2, 3)", 106, { prelude });
  assertValue("f(f(1, 1), 0)", 100, { prelude });
});

Deno.test("a function takes arguments of any dimension or shape", () => {
  const prelude = "let twice(u) = u + u";
  assertValue("twice([1 m, 0, 2 m]) / twice(1 s)", [1, 0, 2], { prelude, unit: "m/s" });
});

Deno.test("a script's own name hides a constant or a function", () => {
  assertValue("c + alpha + i + sin(2)", 26, { prelude: "let c = 1; param alpha = 2; let i = 3; let sin(u) = 10 * u" });
  assertValue("mean(1, 3) + mesh(1)", 3, { prelude: "let mean(a, b) = (a + b) / 2; let mesh(a) = a" });
  // Constants made of c keep theirs.
  assertValue("mc2 / mc", 299792458, { prelude: "let c = 1", unit: "m/s" });
});

Deno.test("an own name that meets an attribute is an error only where both are in scope", () => {
  const script =
    `${SIMULATION}param energy = 1 GeV\nspecies a: electron { particles = 1; momentum = [energy / c, 0, 0] }`;
  assert.deepEqual(codesOf(`${script}\noutput b = mean(gamma of a) * energy`), []);
  assert.deepEqual(codesOf(`${script}\noutput b = mean(energy of a)`), ["ambiguous-name"]);
  assert.deepEqual(codesOf(`${SIMULATION}let t = 1 fs\nfield f: prescribed { B = [0, 0, 1 T * t / 1 fs] }`), [
    "ambiguous-name",
  ]);
});

Deno.test("an output may share the name of the attribute or total that it reports", () => {
  const script = `${SIMULATION}${BEAM}output energy = mean(energy of beam)\noutput top = max(energy of beam) / energy
    output radiated_energy = radiated_energy in MeV`;
  assert.deepEqual(codesOf(script), []);
  assert.deepEqual(codesOf(`${script}\noutput b = mean(top of beam)`), ["out-of-scope"]);
});

Deno.test("names that JavaScript objects have are ordinary names", () => {
  const source = `${SIMULATION}param __proto__ = 1\nlet constructor(valueOf) = 2 * valueOf
    output toString = constructor(__proto__)`;
  assert.equal(outputsOf(source, Object.fromEntries([["__proto__", "4"]])).toString.value, 8);
});

Deno.test("a cycle is one error that names its members", () => {
  const cycles = [
    ["let a = a", "a → a"],
    ["let a = b\nlet b = d\nlet d = a\noutput o = a + b + d", "a → b → d → a"],
    ["param a = b\nlet b = a", "a → b → a"],
    ["output a = b\noutput b = a", "a → b → a"],
    ["let f(n) = if(n > 0, f(n - 1), 0)\noutput a = f(2) + f(3)", "f → f"],
    ["let f(n) = g(n)\nlet g(n) = f(n)\noutput a = f(2)", "f → g → f"],
    ["let f(n) = f(n)", "f → f"],
  ];
  for (const [script, chain] of cycles) {
    const found = diagnosticsOf(SIMULATION + script).map(({ code, message }) => [code, message.split(": ")[1]]);
    assert.deepEqual(found, [["cycle", chain]], script);
  }
});

Deno.test("all kinds of declaration share one set of names", () => {
  const kinds = ["let a = 1", "param a = 1", "output a = 1", "species a: photon {}", "field a: prescribed { E = 0 }"];
  for (const first of kinds) {
    for (const second of kinds) {
      const found = diagnosticsOf(`${SIMULATION}${first}\n${second}`).map(({ code, line }) => [code, line]);
      assert.deepEqual(found, [["duplicate-name", 3]], `${first}; ${second}`);
    }
  }
});

Deno.test("a param can be overridden, and those that rest on it follow", () => {
  const source = `${SIMULATION}param τ = 1 s\nparam twice = 2 * τ\nparam v = [1 m, 0, 0]\nparam on = true
    output a = twice\noutput b = if(on, v, -v)`;
  const { a, b } = outputsOf(source, { τ: "2 * 500 ms + 2 s", v: "[0, 2 km, 0]", on: "false" });
  assert.deepEqual([a.value, b.value], [6, [0, -2000, 0]]);
  assert.deepEqual(outputsOf(source, { τ: "0" }).a, { value: 0, unit: "s" });
  for (const [name, text] of [["τ", "3"], ["τ", "1 m"], ["τ", "1 s; let k = 2"], ["v", "[1 s, 0, 0]"], ["on", "1"]]) {
    assert.deepEqual(codesOf(source, { [name]: text }), ["bad-param"], text);
  }
  assert.deepEqual(codesOf(source, { a: "1" }), ["unknown-param"]);
});

Deno.test("a tolerance is relative only while it is a percentage", () => {
  const toleranceOf = (within) =>
    analyse(`${SIMULATION}expect 200 m = 200 m within ${within}`).expectations[0].components[3].value;
  assert.deepEqual(["50%", "2 * 25 %", "3 m", "50% * 8 m"].map(toleranceOf), [100, 100, 3, 4]);
  assert.deepEqual(codesOf(`${SIMULATION}param slack = 5%\nexpect 1 m = 1 m within slack`, { slack: "0.1" }), []);
});

Deno.test("random numbers are drawn for each particle and each place they are written", async () => {
  const count = 20000;
  const { values } = await run(`
    simulation pic { duration = 1 as; step = 1 as }
    let shared = normal(0, 1)
    let fresh() = normal(0, 1)
    species a: ion {
      Z = 1; mass = 1 kg; particles = ${count}
      position = [normal(0, 1), normal(0, 1), shared] * 1 um
      momentum = [shared, fresh(), fresh()] * 1e-6 kg * c
    }
    species b: ion { Z = 1; mass = 1 kg; particles = ${count}; position = [uniform(2 um, 5 um), normal(3 um, 2 um), shared * 1 um] }
    let r = position / 1 um
    let u = momentum / (1e-6 kg * c)
    output products = mean([r.x * r.y, r.z * u.x, u.y * u.z, r.x^2, u.y^2] of a)
    output centres = mean(r of b)
    output widths = std(r of b)
    output ends = [min(r.x of b), max(r.x of b)]
    output twins = mean(r.z of a) - mean(r.z of b)
  `);
  // Five standard errors of the widest of these estimates, the mean of a normal with σ = 2.
  const tolerance = 5 * 2 / Math.sqrt(count);
  const expected = { products: [0, 1, 0, 1, 1], centres: [3.5, 3, 0], widths: [3 / Math.sqrt(12), 2, 1], ends: [2, 5] };
  for (const [name, numbers] of Object.entries(expected)) {
    numbers.forEach((number, k) => assertNear(values[name][k], number, tolerance, `${name}[${k}]`));
  }
  // The same draws would agree to rounding; independent means differ by about 0.01.
  assert.ok(Math.abs(values.twins) > 1e-5, "two species got the same draws");
});
