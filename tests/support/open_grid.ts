// A hot plasma, a bunch and a laser between sides of every kind.
import assert from "node:assert/strict";
import { assertNear, run } from "./run.ts";
import { EPSILON, UNITS } from "./scripts.ts";

const SIZES = { 1: [150], 2: [45, 26], 3: [13, 10, 9] };

/** `sides` has one entry for each axis. `more` joins the script, and `ions` the keys of that species. */
export function crowdedBox({ sides, solver = "yee", smoothing = 0, window, ions = "", more = "" }) {
  const cells = SIZES[sides.length];
  const axes = cells.map((count, k) => `${"xyz"[k]} = -2 * ℓ..(${count * [0.3, 0.35, 0.4][k]} - 2) * ℓ`);
  return `${UNITS}
    param end = 30
    simulation pic { duration = end * τ; solver = ${solver}; smoothing = ${smoothing} }
    grid {
      ${axes.join("; ")}; cells = [${cells}]; boundary = [${sides}]
      ${window ? `window_speed = ${window} * c; window_start = 4 * τ` : ""}
    }
    field pulse: laser {
      a0 = 1; wavelength = 1.6 um; duration = 8 * τ; peak_time = ${sides.includes("absorbing") ? 6 : -9} * τ
      direction = [1, ${sides[1] === "absorbing" ? 0.5 : 0}, 0]; ellipticity = 0.5; ${
    sides.length > 1 ? "waist = 1.6 um" : ""
  }
    }
    species electrons: electron { density = 0.2 * n1; per_cell = 3; temperature = 0.1 mc2 }
    species ions: ion { Z = 1; mass = 10 m_e; density = 0.15 * n1; per_cell = 3; temperature = 0.3 mc2; ${ions} }
    species bunch: positron {
      particles = 200; number = 0.5 * n1 * ℓ^${sides.length}; momentum = [3, 1, 0.5] * mc
      position = [uniform(-1, 1), uniform(-2, 0), uniform(0, 1)] * ℓ
    }
    ${more}
    output gauss = max(abs(gauss_error) of grid) / (q_e * n1) every 2.3 * τ
    output charge = max(abs(charge_density) of grid) / (q_e * n1)
    output budget = energy_error every 5 * τ
    output left = macroparticles(electrons) every end * τ
  `;
}

/** Gauss's law holds to rounding, and the energy budget closes. */
export async function assertBoxConserves(setup, target) {
  const { outputs, values, timing } = await run(crowdedBox(setup), target);
  // A few roundings in each step, of fields and charges of the order of 1 in cells of 0.3.
  const rounding = 4 * timing.steps * EPSILON[target.precision];
  for (const error of outputs.gauss.series) assertNear(error, 0, rounding, "Gauss's law");
  assert.ok(values.charge > 0.01, "charge has moved");
  for (const error of outputs.budget.series) assertNear(error, 0, 0.01, "the energy budget");
  const [before, after] = outputs.left.series;
  if (!setup.sides.includes("absorbing")) assert.equal(after, before);
  else if (!setup.window) assert.ok(after < before, "electrons have left");
  return outputs;
}
