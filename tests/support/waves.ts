// Scripts of light in an empty grid.
import assert from "node:assert/strict";
import { assertRelative } from "./compare.ts";
import { assertNear, run } from "./run.ts";

/** The greatest height of a wave that is sampled in every step, and turns by `turn` radians in each. */
export function amplitudeOf(series, turn) {
  const squares = series.slice(1, -1).map((value, k) => value ** 2 - series[k] * series[k + 2]);
  return Math.sqrt(Math.max(...squares)) / Math.sin(turn);
}

/** Two pulses meet at their focus after `arrival` periods. One comes at `angle`, and the other down the y axis. */
const FOCUSED_PAIR = `
  param angle = 0
  param arrival = 14
  simulation pic { duration = (arrival + 4) * 1 um/c }
  grid { x = -7 um..7 um; y = -7 um..7 um; cells = [336, 336]; boundary = absorbing }
  field first: laser {
    a0 = 3; wavelength = 1 um; duration = 15 fs; waist = 2.6 um; peak_time = arrival * 1 um/c
    direction = [cos(angle), sin(angle), 0]; polarization = [0, 0, 1]
  }
  field second: laser {
    amplitude = 7 * unit_field(0.8 um); wavelength = 0.8 um; duration = 15 fs; envelope = sin2; waist = 1.6 um
    direction = [0, -1, 0]; peak_time = arrival * 1 um/c; polarization = [1, 0, 0]
  }
  output long = probe(E.z, [0, 0]) / unit_field(1 um) every 1 as
  output short = probe(E.x, [0, 0]) / unit_field(0.8 um) every 1 as
  output gauss = max(abs(gauss_error) of grid) / (q_e * critical_density(1 um))
  output budget = energy_error
`;

/** A long pulse of both polarizations crosses a grid that is `length` wavelengths long, at an angle to its axis. */
const OBLIQUE_WAVE = `
  param degrees = 60
  param length = 2
  let θ = degrees * 1 deg
  let s = c * t / 1 um
  let wave = exp(-((s - x / (1 um * cos(θ)) - 27) / 9)^2) * cos(2 pi * (s - (x * cos(θ) + y * sin(θ)) / 1 um))
  simulation pic { duration = 60 um/c; step = 0.04 um/c }
  grid { x = 0..length * 1 um; y = 0..1 um / sin(θ); cells = [16 * length, 20]; boundary = [absorbing, periodic] }
  field light: incoming { from = x_min; E = [-sin(θ), cos(θ), 1] * wave * 1 V/m }
  output inside = probe([E.z, c * B.z], [1 um, 0]) in V/m every 1.24 um/c
  output miss = max(abs(E.z / (1 V/m) - wave) of grid where x < 1 nm) every 1.24 um/c
`;

export async function assertPairReachesA0(params) {
  const { outputs, values, timing } = await run(FOCUSED_PAIR, { params });
  const turn = 2 * Math.PI * (params.arrival + 4) / timing.steps;
  assertRelative(amplitudeOf(outputs.long.series, turn), 3, 0.01, "the first a0");
  assertRelative(
    amplitudeOf(outputs.short.series, turn / 0.8),
    7,
    0.02,
    "the second a0, at a waist of two wavelengths",
  );
  // Rounding of fields of 10 over cells of 0.26, in each of 700 steps at random.
  assertNear(values.gauss, 0, 2e-4, "Gauss's law");
  assertNear(values.budget, 0, 1e-5, "the budget, which is exact in a vacuum");
}

export async function assertWaveLeaves(degrees, backend = "wasm") {
  const near = await run(OBLIQUE_WAVE, { backend, params: { degrees } });
  // Nothing can return in time from the far end of a longer grid, so the two differ by the echo.
  const far = await run(OBLIQUE_WAVE, { params: { degrees, length: 30 } });
  const [seen, alone] = [near, far].map(({ outputs }) => outputs.inside.series.flat());
  assertNear(Math.max(...seen.map((value, k) => Math.abs(value - alone[k]))), 0, 1e-3, `the echo at ${degrees}°`);
  assert.ok(Math.max(...alone) > 0.5, "the wave has passed the probe");
  // The grid's wave number is off by under 1%, over the 0.4 rad of the one cell from the source.
  assertNear(Math.max(...near.outputs.miss.series), 0, 0.01, `the wave on its side at ${degrees}°`);
}
