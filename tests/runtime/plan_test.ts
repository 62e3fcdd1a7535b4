// Steps, sizes and params. Planning needs no compiled kernels.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { SetupError, Simulation } from "../../mod.ts";
import { formatBytes, formatNumber, formatQuantity } from "../../runtime/format.ts";
import { assertRelative } from "../support/compare.ts";
import { example } from "../support/run.ts";
import { box, UNITS } from "../support/scripts.ts";

const TAU = 1e-6 / (2 * Math.PI * 299792458);

function plan(source, params) {
  return Simulation.plan(draftProgram(analyse(source)).program, { params });
}

Deno.test("a run takes ceil(duration/step − 1e-6) equal steps", () => {
  for (const [end, steps] of [[1, 10], [1 + 1e-8, 10], [1 + 1e-6, 11], [0.95, 10], [1e-9, 1]]) {
    const found = plan("param end = 1\nsimulation pic { duration = end * 1 fs; step = 0.1 fs }", { end });
    assert.equal(found.steps, steps);
    assertRelative(found.step * steps, end * 1e-15, 1e-15);
  }
});

Deno.test("the default step on a grid is 0.95 of the stability limit", () => {
  const { step } = plan(`${UNITS} ${box(3)} simulation pic { duration = 1e4 * τ }`);
  assertRelative(step / TAU, 0.95 / Math.hypot(1 / 0.3, 1 / 0.41, 1 / 0.23), 2e-5);
});

const FAST = "species beam: electron { particles = 1; momentum = [1e4 mc, 0, 0] }";

/** The field, the particles, and the step in τ: 0.05 of a field's own radian, or 0.02 of a particle's. */
const AUTOMATIC = {
  "a wave met head-on": ["E = [0, E1 * cos(t / τ + x / ℓ), 0]", FAST, 0.025],
  "a wave that a particle rides": ["E = [0, E1 * cos(t / τ - x / ℓ), 0]", FAST, 0.05],
  "an undulator": ["B = [0, 0, B1 * sin(x / ℓ)]", FAST, 0.05],
  "an undulator written with a radius": ["B = [0, 0, B1 * sin(x / ℓ) * exp(-(norm([0, y, z]) / 1 m)^2)]", FAST, 0.05],
  "gyration": ["B = [0, 0, 1000 * B1]", FAST, 0.2],
  "gyration from rest": ["B = [0, 0, 5 * B1]", "species one: positron { particles = 1 }", 0.004],
  "an ion's gyration": ["B = [0, 0, 50 * B1]", "species one: ion { Z = 2; mass = 100 m_e; particles = 1 }", 0.02],
  "a trap's oscillation": ["E = [E1 * x / ℓ, 0, 0]", "species one: electron { particles = 1 }", 0.02],
};

for (const [name, [field, species, expected]] of Object.entries(AUTOMATIC)) {
  Deno.test(`the automatic step resolves ${name}`, () => {
    const { step } = plan(
      `${UNITS} simulation pic { duration = 1000 * τ }\nfield f: prescribed { ${field} }\n${species}`,
    );
    // The planner samples the field at 1000 times, and so finds its peaks to 1%.
    assertRelative(step / TAU, expected, 0.01);
  });
}

Deno.test("no particle takes more than 80 bytes in f32", () => {
  const cascade = `${UNITS} ${box(3)}
    simulation pic { duration = τ }
    species electrons: electron { density = n1; per_cell = 2; spin = [0, 0, 1] }
    species positrons: positron {}
    species light: photon {}
    process compton {}
    process breit_wheeler {}
  `;
  const species = [cascade, example("compton"), example("thermal_3d")].flatMap((source) => plan(source).species);
  assert.equal(species.length, 7);
  for (const { name, bytesEach } of species) assert.ok(bytesEach >= 48 && bytesEach <= 80, `${name}: ${bytesEach}`);
});

const PARAMS = `
  param delay = 1 fs; param n = 1 m^-3; param p = 1 mc; param flux = 1 W/m^2; param share = 1; param on = true
  param offset = [1 m, 0 m, 0 m]
  simulation pic {
    duration = delay * (n / 1 m^-3) * (p / mc) * (flux / 1 W/m^2) * share * if(on, 1, 2) * norm(offset) / 1 m
    step = 1e30 s
  }
`;

Deno.test("params take numbers, truth values, lists and texts with units", () => {
  const cases = [
    [{ delay: "20 fs" }, 20],
    [{ delay: " 2.5e-3ps " }, 2.5],
    [{ delay: "1 µs" }, 1e9],
    [{ delay: "1 μs" }, 1e9],
    [{ n: "1e19 cm^-3" }, 1e25],
    [{ n: "1e19/cm^3" }, 1e25],
    [{ n: "2 cm⁻³" }, 2e6],
    [{ p: "0.51099895 GeV/c" }, 1000],
    [{ flux: "1e22 W/cm²" }, 1e26],
    [{ share: 0.5 }, 0.5],
    [{ share: "5 %" }, 0.05],
    [{ on: false }, 2],
    [{ offset: ["3 km", 0, "−4 km"] }, 5000],
    [{ offset: "[3 m, 4 m, 0]" }, 5],
  ];
  // The electron's rest energy is quoted to nine digits.
  for (const [params, factor] of cases) {
    assertRelative(plan(PARAMS, params).duration, factor * 1e-15, 1e-9, JSON.stringify(params));
  }
});

Deno.test("a param that does not fit is refused by name", () => {
  const cases = [
    ...[20, "20", "20 m", "20 fss", "fs", "1e999 s", "20 fs/", "1 constructor", null, ["1 fs"]].map((delay) => ({
      delay,
    })),
    ...[NaN, Infinity, true, "", {}].map((share) => ({ share })),
    { on: 2 },
    { offset: ["1 m", "2 m"] },
    { dealy: "1 fs" },
  ];
  for (const params of cases) {
    const name = `\`${Object.keys(params)[0]}\``;
    assert.throws(() => plan(PARAMS, params), (error) => error instanceof SetupError && error.message.includes(name));
  }
  assert.throws(() => plan(PARAMS, { delay: "-1 fs" }), /`duration`/);
});

Deno.test("numbers are shown with few digits, and in a unit that suits them", () => {
  assert.deepEqual([0, 12, 1234.567, -0.00012, 1e10, 2.5e-30, NaN].map((value) => formatNumber(value)), [
    "0",
    "12",
    "1235",
    "-1.2e-4",
    "1e10",
    "2.5e-30",
    "NaN",
  ]);
  assert.deepEqual([2.5e-15, 0, -1e-6, 1e-40, NaN].map((value) => formatQuantity(value, "s")), [
    "2.5 fs",
    "0 s",
    "-1 us",
    "1e-40 s",
    "NaN s",
  ]);
  assert.deepEqual([0, 1023, 1536, 2 ** 32].map(formatBytes), ["0 B", "1023 B", "1.5 KiB", "4 GiB"]);
});
