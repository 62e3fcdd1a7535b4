// The laser's formula, evaluated in f64. Lengths are in wavelengths, and times in periods.
import { Terms } from "../../dsl/term.ts";
import { FormulaTable } from "../../kernels/ir/formulas.ts";
import { host } from "../../kernels/ir/expr.ts";
import { LaserField } from "../../kernels/physics/laser.ts";
import { Scaled } from "../../kernels/script/scaled.ts";
import { Translator } from "../../kernels/script/translate.ts";
import { LIGHT_SPEED } from "../../runtime/constants.ts";
import { Formulas } from "../../runtime/formulas.ts";
import { assertAllNear, integrate } from "../support/compare.ts";
import { assertNear } from "../support/run.ts";

const NAMES = ["x", "y", "z", "t"];

/** A function from [x, y, z, t] to the six components of E and cB, or of their potentials. */
function sampler(
  { dimensions = 3, direction = [1, 0, 0], waist, envelope, duration = 6, ellipticity = 0 },
  what = "field",
) {
  const terms = new Terms();
  const number = (value) => terms.constant(value);
  const laser = {
    strength: { kind: "a0", value: terms.one },
    wavelength: terms.one,
    pulse: envelope && { envelope, duration: number(duration / LIGHT_SPEED) },
    waist: waist && number(waist),
    direction: direction.map(number),
    ellipticity: number(ellipticity),
    phase: terms.zero,
    focus: [0, 0, 0].map(number),
    peakTime: terms.zero,
  };
  const [x, y, z, t] = NAMES.map((name) => Scaled.of(host(name), name === "t" ? 1 / LIGHT_SPEED : 1));
  const { E, B } = new LaserField(laser, new Translator(), dimensions)[what]([x, y, z], t);
  const table = new FormulaTable();
  const parts = [...E.parts, ...B.parts].map((part) => table.add(part));
  const formulas = new Formulas(table.nodes);
  return (point) => (NAMES.forEach((name, k) => formulas.set(name, point[k])), parts.map((part) => formulas.get(part)));
}

/** By central differences, per radian of the wave. Their error is 1e-9. */
function slopes(f, point) {
  return point.map((at, k) => {
    const [low, high] = [-1e-5, 1e-5].map((shift) => f(point.with(k, at + shift)));
    return high.map((value, part) => (value - low[part]) / (2e-5 * 2 * Math.PI));
  });
}

function curls(f, point) {
  const d = slopes(f, point);
  return [0, 3].flatMap((at) =>
    [0, 1, 2].map((k) => d[(k + 1) % 3][at + (k + 2) % 3] - d[(k + 2) % 3][at + (k + 1) % 3])
  );
}

const POINTS = [[0.3, 0.4, -0.9, 0.1], [9, 5.5, 1, 12], [-14, -5, 2, -11.3]];

Deno.test("a laser's field is the curl of its potentials, and obeys Maxwell's equations to paraxial order", () => {
  for (const dimensions of [2, 3]) {
    for (const envelope of ["gaussian", "sin2", "flat_top"]) {
      for (const waist of [undefined, 3]) {
        const laser = { dimensions, envelope, waist, direction: [2, 1, dimensions === 3 ? 0.2 : 0], ellipticity: 0.4 };
        const field = sampler(laser);
        for (const point of POINTS) {
          assertAllNear(field(point), curls(sampler(laser, "potentials"), point), 1e-8);
          const [rates, turns] = [slopes(field, point)[3], curls(field, point)];
          // What is left out is of the order of the squared divergence, 1/(3π)² = 0.011.
          assertAllNear(rates, [...turns.slice(3), ...turns.slice(0, 3).map((part) => -part)], waist ? 0.011 : 1e-8);
        }
      }
    }
  }
});

Deno.test("a focused laser has its amplitude at the focus, and the Gouy phase and width of its dimensions", () => {
  const waist = 20;
  const rayleigh = Math.round(Math.PI * waist ** 2);
  for (const dimensions of [2, 3]) {
    assertAllNear(sampler({ dimensions, waist: 2 })([0, 0, 0, 0]), [0, 1, 0, 0, 0, 1], 1e-12);
    const field = sampler({ dimensions, waist });
    const wave = (y) => [0, 0.25].map((t) => field([rayleigh, y, 0, rayleigh + t])[1]);
    // Corrections are of the order 1/(k z_R) = 1e-4, as is the rounding of z_R.
    assertNear(Math.hypot(...wave(0)), 2 ** ((1 - dimensions) / 4), 3e-4);
    assertNear(Math.atan2(-wave(0)[1], wave(0)[0]), (dimensions - 1) * Math.PI / 8, 3e-4);
    assertNear(Math.hypot(...wave(Math.SQRT2 * waist)) / Math.hypot(...wave(0)), 1 / Math.E, 3e-4);
  }
});

Deno.test("every envelope has its duration as the FWHM of its intensity, and gives no net impulse", () => {
  for (const envelope of ["gaussian", "sin2", "flat_top"]) {
    const potential = sampler({ envelope, duration: 7.3, ellipticity: 1 }, "potentials");
    const intensities = [-3.65, 0, 3.65].map((t) => Math.hypot(...potential([0, 0, 0, t]).slice(3)) ** 2);
    assertAllNear(intensities, [0.5, 1, 0.5], 1e-12);
    const field = sampler({ envelope, duration: 1.3 });
    // The midpoint rule errs by the square of its step where a ramp's curvature jumps.
    assertNear(integrate((t) => field([0, 0, 0, t]), -8, 8, 8000)[1], 0, 1e-5);
  }
});

Deno.test("a positive ellipticity turns the field to the right about the direction of travel", () => {
  assertAllNear(sampler({ ellipticity: 0.5 })([0, 0, 0, 0.25]), [0, 0, 0.5, 0, -0.5, 0], 1e-12);
});
