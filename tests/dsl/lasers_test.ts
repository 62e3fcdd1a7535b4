// What is said of lasers, sides and windows before a run starts.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";

const start = (keys = "") => `simulation pic { duration = 1 fs; ${keys} }\n`;
const line = (keys = "boundary = absorbing", cells = 32) => `grid { x = 0..2 um; cells = [${cells}]; ${keys} }\n`;
const laser = (keys) => `field pulse: laser { wavelength = 1 um; ${keys} }\n`;
const wave = (from, E = "[0, 1 V/m, 0]") => `field wave: incoming { from = ${from}; E = ${E} }\n`;
const BEAM = "species beam: electron { particles = 1; momentum = [1 GeV/c, 0, 0] }\n";
const COMPTON = `${BEAM}species light: photon {}\nprocess compton {}`;
const WINDOW = "boundary = absorbing; window_speed = c";
const STRIP = "grid { x = 0..2 um; y = 0..2 um; cells = [32, 32]; boundary = [absorbing, periodic] }\n";

function planOf(script) {
  return Simulation.plan(draftProgram(analyse(script), undefined, []).program);
}

Deno.test("a laser, a side or a window that cannot work is one error", () => {
  const cases = [
    [start() + laser(""), /needs `a0`, `intensity` or `amplitude`/],
    [start() + laser("a0 = 1; amplitude = 1 V/m"), /`a0` and `amplitude` both/],
    [start() + laser("a0 = 1; direction = 0"), /`direction` must not be 0/],
    [start() + laser("a0 = 1; direction = [0, 0, 2]; polarization = [0, 0, 1]"), /a part across `direction`/],
    [start() + laser("a0 = 1; ellipticity = 2"), /must lie in −1..1, but is 2/],
    [start() + laser("a0 = 1; waist = 0.4 um"), /half a wavelength or more/],
    [start() + laser("a0 = 1; envelope = sin2"), /needs a `duration`/],
    [start() + line() + laser("a0 = 1; waist = 4 um"), /1D grid cannot have a `waist`/],
    [start() + line() + laser("a0 = 1; direction = [1, 1, 0]"), /1D grid cannot travel along y/],
    [start() + wave("x_min"), /needs a grid to enter/],
    [start() + line("") + wave("x_min"), /those along x are periodic/],
    [start() + line() + wave("y_max"), /no y axis/],
    [start() + line() + wave("x_max", "[1 V/m, 0, 0]"), /only a part along x/],
    [start() + line(WINDOW) + wave("x_max"), /front of a moving window/],
    [start() + line("window_speed = c"), /needs absorbing sides along x/],
    [start() + line("boundary = absorbing; window_speed = 2 * c"), /one cell in a step at most/],
    [start() + line("boundary = reflecting", 1), /2 cells or more/],
    [start() + line() + "species e: electron { boundary = periodic }", /cannot be periodic along x/],
    [start() + line() + "species e: electron { boundary = [absorbing, absorbing] }", /one entry for each/],
    [start() + line(WINDOW) + "species e: electron { boundary = reflecting }", /cannot reflect particles/],
    [start("smoothing = 1"), /`smoothing` has nothing to act on/],
    [start("smoothing = -1") + line(), /0 to 16 passes/],
    [start("solver = cowan; step = 0.07 um/c") + line(), /stability limit of the Cowan solver/],
  ];
  for (const [script, expected] of cases) {
    assert.throws(() => planOf(script), ({ diagnostics }) => {
      assert.equal(diagnostics.length, 1, script);
      assert.match(diagnostics[0].message, expected);
      return true;
    });
  }
});

Deno.test("a laser that strains the model gets one warning, with figures", () => {
  const plasma = "species e: electron { density = 1e19 cm^-3; per_cell = 1 }";
  const atLimit = (keys) => `simulation pic { duration = 1 um/c; step = 1 um/(16 * c); solver = cowan; ${keys} }\n`;
  const cases = [
    [start() + laser("a0 = 2") + COMPTON, /a0 = 2, but the rates assume a locally constant field/],
    [start() + laser("a0 = 5") + COMPTON],
    [start() + laser("a0 = 2") + BEAM],
    [start() + line(undefined, 12) + laser("a0 = 1"), /spans 6 cells, and needs 10/],
    [start("step = 1 fs") + laser("a0 = 1") + BEAM, /spans 3.34 steps/],
    [start() + line("") + laser("a0 = 1; duration = 2 fs"), /no absorbing side lets it in/],
    [start() + line("") + laser("a0 = 1; duration = 2 fs; focus = [1 um, 0, 0]")],
    [start() + line() + laser("a0 = 1; duration = 2 fs")],
    [start() + line("") + laser("a0 = 1")],
    [start() + line("") + laser("a0 = 1").replace("1 um", "0.9 um"), /does not join up/],
    [start() + STRIP + laser("a0 = 1; direction = [sqrt(3), 1, 0]")],
    [start() + STRIP + laser("a0 = 1; direction = [1, 1, 0]"), /does not join up/],
    [start() + STRIP + laser("a0 = 1; direction = [sqrt(3), 1, 0]; duration = 2 fs"), /does not join up/],
    [start() + line() + laser("a0 = 1; duration = 2 fs; peak_time = 8 fs"), /would enter at t = 8 fs/],
    [start() + line() + laser("a0 = 1; duration = 2 fs; peak_time = -13 fs"), /left at t = .6.33 fs/],
    [start() + line() + laser("a0 = 1; duration = 2 fs; peak_time = -12 fs")],
    [atLimit("") + line() + plasma, /makes the grid's shortest wave grow/],
    [atLimit("smoothing = 1") + line() + plasma],
  ];
  for (const [script, expected] of cases) {
    const { warnings } = planOf(script);
    assert.equal(warnings.length, expected ? 1 : 0, script);
    if (expected) assert.match(warnings[0].message, expected);
  }
});

Deno.test("the automatic step resolves a script's own force", () => {
  const stepsUnder = (force) => planOf(`${start()}${BEAM}let ω = 100 / 1 fs\nprocess force { force = ${force} }`).steps;
  // 100 rad in the run, at 0.02 rad in a step for the motion and 0.05 for the force itself, whose peaks are sampled.
  const cases = [
    ["[0, -energy / c^2 * ω^2 * y, 0]", 5000],
    ["[0, 0, -ω * momentum.z]", 5000],
    ["[1 N * sin(ω * t), 0, 0]", 2000],
    ["[1 N * chi * weight * spin.x * id + q_e * E.x, 0, 0]", 1000],
  ];
  for (const [force, steps] of cases) {
    assert.ok(Math.abs(stepsUnder(force) - steps) <= 2, `${force}: ${stepsUnder(force)}`);
  }
});

Deno.test("a neutral ion's `g_factor` is warned of", () => {
  const warningsAt = (charge) =>
    analyse(`${start()}species n: ion { charge = ${charge}; mass = m_p; g_factor = -3.8; particles = 1 }`)
      .warnings.map(({ code }) => code);
  assert.deepEqual([warningsAt("0"), warningsAt("q_e")], [["no-moment"], []]);
});
