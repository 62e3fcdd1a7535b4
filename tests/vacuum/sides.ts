import assert from "node:assert/strict";
import { assertRelative } from "../support/compare.ts";
import { assertNear, run } from "../support/run.ts";
import { ALPHA } from "./theory.ts";

// A plane pulse enters obliquely.
const OPEN = `
  param angle = 30 deg
  let k = 2 pi / 1 um
  simulation vacuum { duration = 8 um/c; tolerance = 1e-5 }
  grid { x = 0..2 um; y = 0..2 um; cells = [16, 16]; boundary = absorbing }
  field light: laser {
    amplitude = 1 V/m; wavelength = 1 um; direction = [cos(angle), sin(angle), 0]; polarization = [0, 0, 1]
    duration = 6 fs; peak_time = 5.5 um/c
  }
  let lag = c * t - 5.5 um - x * cos(angle) - y * sin(angle)
  let rate = 2 * log(2) / (c * 6 fs)^2
  # The slope of the potential, which is the envelope times sin(k lag)/k.
  let exact = 1 V/m * exp(-rate * lag^2) * (cos(k * lag) - 2 * rate * lag / k * sin(k * lag))
  output miss = max(abs(E.z - exact) of grid) in V/m
  output corner = probe(E.z, [2 um, 2 um]) - probe(exact, [2 um, 2 um]) in V/m
  output at_corner = probe(exact, [2 um, 2 um]) in V/m`;

// Two standing waves, one of each polarization.
const WALLS = `
  param path = 1 um
  simulation vacuum { duration = path / c }
  grid { x = 0..1 um; y = 0..1.5 um; cells = [13, 18]; boundary = reflecting }
  let a = pi / 1 um
  let b = 2 pi / 1.5 um
  field modes: initial { E = [0, 0, 1 V/m * sin(a * x) * sin(b * y)]; B = [0, 0, 1 V/m / c * cos(a * x) * cos(b * y)] }
  let swing = cos(sqrt(a^2 + b^2) * c * t) * 1 V/m
  output miss = max(abs(E.z - swing * sin(a * x) * sin(b * y)) + abs(c * B.z - swing * cos(a * x) * cos(b * y)) of grid)`;

// A window follows a probe, and a pump enters at its front.
export const WINDOW = `
  param across = 1
  simulation vacuum { duration = 16 um/c; tolerance = 1e-5 }
  grid { x = -5 um..5 um; y = 0..100 um; cells = [120, across]; boundary = [absorbing, periodic]; window_speed = c }
  let weak = 1e-8 E_S * exp(-(x / 1.2 um)^2) * cos(2 pi * x / 1 um)
  field light: initial { E = [0, 0, weak]; B = [0, -weak / c, 0] }
  field pump: laser {
    amplitude = 1e-3 E_S; wavelength = 1 um; duration = 8 fs; direction = [-1, 0, 0]; polarization = [0, 0, 1]
    focus = [9 um, 0, 0]; peak_time = 9 um/c
  }
  process heisenberg_euler { photons = [4] }
  let forward(e, b) = (e.z - c * b.y) / 2
  output delay = sqrt(integral(forward(E_nl, B_nl)^2 of grid) / integral(forward(E, B)^2 of grid))
  output peak = probe(forward(E, B), [c * t, 0]) in 1e-8 E_S
  output photons = signal_photons every 10 fs`;

export function testSides({ name, backend, precision, test }) {
  test(`a laser enters through absorbing sides at an angle, on ${name}`, async () => {
    const { values } = await run(OPEN, { backend, precision });
    // The tolerance, and the stencil's 4e-7 of phase in each radian at 8 nodes per wavelength.
    assertNear(values.miss, 0, 5e-5, "the largest error");
    assertNear(values.corner, 0, 5e-5, "the error at the far corner");
    assert.ok(Math.abs(values.at_corner) > 0.01, "the probe at the far corner sees no wave");
  });

  test(`both kinds of mode of a conducting box swing at their frequency, on ${name}`, async () => {
    const { values } = await run(WALLS, { backend, precision, params: { path: "3.3 um" } });
    assertNear(values.miss, 0, precision === "f32" ? 1e-5 : 1e-6, "the largest error");
  });

  test(`a probe in a moving window is delayed by a pump that enters at its front, on ${name}`, async () => {
    const { values } = await run(WINDOW, { backend, precision });
    // n − 1 = 8αE²/45π, and ∫ E² c dt is half of that along the pump. Each envelope adds to its wave's mean k².
    const [k, rate] = [2 * Math.PI, 2 * Math.LN2 / (8 * 0.299792458) ** 2];
    const delay = 8 * ALPHA / (45 * Math.PI) * 1e-6 * Math.sqrt(Math.PI / (2 * rate)) / 4 * (1 + rate / k ** 2);
    assertRelative(values.delay, delay * Math.hypot(k, 1 / 1.2), 1e-4, "the phase");
    assertNear(values.peak, 1, 1e-4, "the probe's peak");
  });
}
