// What a vacuum script is told before it runs. Nothing here compiles a kernel.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../mod.ts";
import { diagnosticsOf } from "../dsl/support.ts";
import { assertRelative } from "../support/compare.ts";
import { example } from "../support/run.ts";

const LINE = "grid { x = 0..10 um; cells = [100] }";
const PLANE = "grid { x = -5 um..5 um; y = -5 um..5 um; cells = [100, 100] }";
const script = (settings, rest) => `simulation vacuum { duration = 10 um/c; ${settings} }\n${rest}`;
const plan = (source, params) => Simulation.plan(draftProgram(analyse(source), undefined, []).program, { params });
const wave = (height, wavelength) =>
  `field light: initial { E = [0, ${height} E_S * cos(2 pi * x / ${wavelength}), 0] }\nprocess heisenberg_euler {}`;

Deno.test("a faulty vacuum script gets one error", () => {
  const process = (photons) => `${LINE}\nprocess heisenberg_euler { photons = ${photons} }`;
  for (
    const [source, message] of [
      [script("", ""), /needs a grid/],
      [script("order = 14", LINE), /in 1\.\.13, but is 14/],
      [script("order = 2.5", LINE), /a whole number/],
      [script("order = spectrl", LINE), /spectral/],
      [script("order = spectral", LINE.replace("}", "; boundary = absorbing }")), /needs a periodic grid/],
      [script("tolerance = 2", LINE), /below 1/],
      [script("", LINE.replace("}", "; window_speed = c }")), /between absorbing/],
      [script("", process("[4, 5]")), /but has 5/],
      [script("", process("[]")), /is empty/],
      [script("", process("[4, 4]")), /twice/],
      [script("", `${process("4")}\nprocess heisenberg_euler {}`), /already has/],
      [script("", `${LINE}\nspecies beam: electron {}`), /cannot honour/],
    ]
  ) {
    const diagnostics = diagnosticsOf(source);
    assert.equal(diagnostics.length, 1, `${source}\n${JSON.stringify(diagnostics)}`);
    assert.match(diagnostics[0].message, message);
  }
});

Deno.test("doubtful fields get a warning with figures, and sound ones none", () => {
  const beam = "exp(-(y / 1 um)^2) * cos(2 pi * x / 1 um) * 1 V/m";
  const laser = (keys) => `${PLANE}\nfield light: laser { a0 = 1; duration = 5 fs; waist = 1 um; ${keys} }`;
  for (
    const [settings, rest, code, message] of [
      ["", `${LINE}\n${wave(0.29, "1 um")}`],
      ["", `${PLANE}\nfield light: initial { E = [0, 0, ${beam}] }`],
      ["", laser("wavelength = 1 um")],
      ["", laser("wavelength = 1 um; peak_time = 100 fs"), "laser-shut-out", /lies off the grid/],
      ["order = spectral", `${LINE}\n${wave(0.01, "0.25 um")}`],
      ["", `${PLANE}\nfield light: initial { E = [0, ${beam}, 0] }`, "divergent-field", /div E is 1\d% of/],
      ["", `${LINE}\nfield ramp: initial { B = [x * 1 T/m, 0, 0] }`, "divergent-field", /div B is 100%/],
      ["", `${LINE}\n${wave(0.01, "0.25 um")}`, "unresolved-wave", /250 nm have 2.5 nodes/],
      // On the nodes this wave looks uniform.
      ["", `${LINE}\n${wave(0.01, "0.1 um")}`, "unresolved-wave", /2 or fewer/],
      ["order = 1", `${LINE}\n${wave(0.01, "1 um")}`, "unresolved-wave", /10 nodes.*by 6.5% in their speed/],
      ["", laser("wavelength = 0.3 um; direction = [0, 1, 0]"), "unresolved-wave", /along y .* 3 nodes/],
      ["", `${LINE}\n${wave(0.5, "1 um")}`, "strong-field", /reaches 0.5 E_S/],
      [
        "",
        `${LINE}\nfield magnet: initial { B = [0, 2 B_S, 0] }\nprocess heisenberg_euler {}`,
        "strong-field",
        /2 E_S/,
      ],
      ["", `grid { x = 0..10 pm; cells = [20] }\n${wave(0.01, "10 pm")}`, "high-frequency", /0.243 mc²/],
      ["precision = f32; tolerance = 1e-8", LINE, "tolerance-not-met", /f32/],
      ["order = spectral; step = 5 um/c", `${LINE}\n${wave(0.01, "1 um")}`, "tolerance-not-met", /This step/],
    ]
  ) {
    const { warnings } = plan(script(settings, rest));
    assert.deepEqual(warnings.map(({ code }) => code), code ? [code] : [], rest);
    if (code) assert.match(warnings[0].message, message);
  }
});

Deno.test("a step beyond the stability limit is refused", () => {
  const stepping = (cells, grid) => plan(script(`step = ${cells} * 0.1 um/c`, grid));
  assert.equal(stepping(2.5, LINE).steps, 40);
  for (const [cells, grid] of [[3.3, LINE], [2.5, PLANE]]) {
    assert.throws(() => stepping(cells, grid), (error) => error.diagnostics[0].code === "unstable-step");
  }
});

Deno.test("the step follows the tolerance, and a faint probe in the pump's own block", () => {
  const steps = (tolerance, formula) =>
    plan(script(
      `tolerance = ${tolerance}`,
      `${LINE}\nfield both: initial { E = [0, 1e-4 E_S * (${formula}), 0] }\nprocess heisenberg_euler {}`,
    )).steps;
  const [pump, probe] = ["cos(2 pi * x / 10 um)", "cos(2 pi * x / 0.5 um)"];
  assert.ok(steps(1e-9, probe) > steps(1e-4, probe));
  assert.ok(steps(1e-6, probe) > steps(1e-6, pump));
  assert.equal(steps(1e-6, `${pump} + 1e-6 * ${probe}`), steps(1e-6, probe));
});

Deno.test("256³ nodes fit in one memory in f32, with a weak probe too", () => {
  const source = example("vacuum_mixing").replace("duration =", "precision = f32; duration =");
  const weak = source.replace("cos(k * z); B", "cos(k * z) / 1e5; B = [0, 0, 0] }\n#");
  // Four or five sets of six numbers, and 7 or 8 ghosts at each side.
  for (const [text, bytes] of [[source, 96], [weak, 120]]) {
    assertRelative(plan(text, { nodes: 256 }).memory, bytes * 271 ** 3, 0.02, "memory");
  }
  assert.throws(() => plan(source, { nodes: 400 }), /would need about/);
});
