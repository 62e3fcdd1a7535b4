import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";
import { RIPPLE, THREE, UNIFORM, worldline } from "../support/worldline.ts";

const plan = (source, params, precision) =>
  Simulation.plan(draftProgram(analyse(source), precision).program, { params });
const asking = (output) => worldline("", UNIFORM, `output a = ${output}`);

const FAULTS = [
  [worldline("", "[0, B_S * c * t, 0]"), /`A` cannot depend on time.*static field/],
  [worldline("", "", "field f: potential { phi = 1 V }"), /cannot honour `phi`: a real electric field/],
  [worldline("", "", "grid { x = 0..1 um; cells = [4] }"), /cannot honour a grid/],
  [worldline("", "", "species e: electron {}"), /cannot honour the species/],
  [worldline("duration = 1 fs", ""), /cannot honour the key `duration`/],
  [worldline("accuracy = 1 %; loops = 9", ""), /both say when to stop/],
  [worldline("accuracy = 5", ""), /must be under 1/],
  [worldline("", ""), /`points` must be from 16 to 4096/, { N: 8 }],
  [worldline("", ""), /would draw 1e12 loops/, { n: 1e12 }],
  [worldline("", UNIFORM), /not below the pair threshold/, { w: 2 }],
  [worldline("", "[0, B_S * sqrt(l_C * (z - l_C)), 0]"), /field of `A` is not finite at \[0, 0, 0\]/],
  [worldline("", "[0, lagrangian(0) / m4 * B_S * z, 0]"), /`A` cannot use `lagrangian`/],
  [asking("lagrangian(0) every 1 fs"), /no time, so its outputs take no `every`/],
  [asking("t"), /cannot depend on time/],
  [asking("mean(x of grid)"), /no particles and no grid/],
  [asking("mesh(1)"), /no particles and no grid/],
  [asking("lagrangian([0, 0, 1])"), /needs a length/],
  [asking("lagrangian([0, 0, lagrangian(0) / m4 * l_C])"), /cannot rest on what the loops give/],
  [asking("lagrangian([0, 0, l_C / h]) for h in points(0..1, 2)"), /not finite/],
  [asking("lagrangian([0, 0, l_C * h]) for h in points(0..1, 20000)"), /10000 is the most/],
  [asking("velocity_shift(0, [0, h * mc, 0], [1, 0, 0]) for h in points(1..3, 2)"), /3 mc, which is not below/],
  [asking("velocity_shift(0, 0, [1, 0, 0])"), /no momentum/],
  [asking("velocity_shift(0, [mc, 0, 0], [1, 0, 0])"), /no part across/],
  [asking("polarization_tensor(0, [mc, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0])"), /needs a 4-vector/],
];

Deno.test("what the loops cannot do is refused, with the reason", () => {
  for (const [source, message, params] of FAULTS) {
    assert.throws(() => plan(source, params), ({ diagnostics }) => {
      assert.match(diagnostics[0].message, message);
      return diagnostics.every(({ line, help }) => line > 0 && help);
    }, String(message));
  }
});

Deno.test("infinite variance and a biased quadrature are warned of, and only they", () => {
  const [fast, general] = ["", "method = general"].map((method) => (matter) =>
    worldline(`matter = ${matter}; ${method}`, RIPPLE)
  );
  const magnet = worldline(
    "",
    "[0, -10 T * 1 mm * tanh(z / 1 mm), 0]",
    "output a = velocity_shift([0, 0, 1 mm], [0, 1 eV/c, 0], [1, 0, 0])",
  );
  for (
    const [source, params, expected, precision] of [
      [general("scalar"), { w: 1.2, b: 2 }, []],
      [general("scalar"), { w: 1.5 }, ["infinite-variance"]],
      [general("spinor"), { b: 1.2 }, ["infinite-variance"]],
      [fast("scalar"), { w: 1.95 }, []],
      [fast("spinor"), { b: 2 }, [], "f32"],
      [fast("spinor"), { b: 10 }, ["infinite-variance", "proper-time-bias"], "f32"],
      [asking("velocity_shift(0, [0, mc, 0], [1, 1, 0])"), {}, ["not-transverse"]],
      [magnet, {}, []],
      [magnet, {}, [], "f32"],
      // This ripple is lost in the rounding of a far larger `A`, and rules out the closed form.
      [magnet.replace("1 mm), 0]", "1 mm) + 1 T * l_C * sin(z / l_C), 0]"), {}, ["rounding-bias"], "f32"],
    ]
  ) assert.deepEqual([...new Set(plan(source, params, precision).warnings.map(({ code }) => code))], expected, source);
});

Deno.test("the plan says which path is taken, and why", () => {
  const helix = "[cos(z / l_C), sin(z / l_C), 0] * 0.1 B_S * l_C";
  for (
    const [settings, A, outputs, expected] of [
      ["", "[B_S * y, x^2 / l_C * 0, z^2 / l_C * B_S]", "output L = lagrangian(0)", /fast path: loops in y/],
      ["matter = scalar", helix, THREE, /fast path: loops in z/],
      ["", helix, THREE, /general path, as the field's direction may turn/],
      ["", "[0, -z, y] * B_S", THREE, /general path, as `A` varies along y and z: the field is uniform/],
      ["", RIPPLE, "output a = velocity_shift(0, [0, 0, mc], [1, 0, 0])", /momentum along z.*\(x integrated out\)/],
    ]
  ) assert.match(String(plan(worldline(settings, A, outputs)).facts), expected);
});
