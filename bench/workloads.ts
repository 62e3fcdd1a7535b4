// The scripts that are timed. Each has expectations from theory or from another code.
import { fromRoot } from "./harness/process.ts";
import type { Workload } from "./harness/sauter.ts";

export function example(name: string, params?: Workload["params"]): Workload {
  const source = Deno.readTextFileSync(fromRoot(`examples/${name}.qed`));
  return { name, source, params, precision: /^simulation pic/m.test(source) ? "f32" : "f64" };
}

/** Cut short, before its sheath has formed. Its energy is still checked. */
export function thinFoil(steps: number): Workload {
  return { ...example("thin_foil", { steps }), waived: /count/ };
}

/**
 * A weak wave in a strong magnetic field lags by n − 1 = 7α b²/90π. Twelve steps are half a period, after which the
 * reflection from switching the field on has no share in the signal. Cells along x must be a multiple of 8.
 */
export function laggingWave([nx, ny, nz]: readonly number[], halfPeriods: number): Workload {
  const source = `
    param nx = 8; param ny = 8; param nz = 8; param halves = 1
    let λ = 1 um; let cell = λ / 8; let b = 0.01
    simulation vacuum { duration = halves * λ / (2 * c); step = λ / (24 * c) }
    grid { x = 0..nx * cell; y = 0..ny * cell; z = 0..nz * cell; cells = [nx, ny, nz] }
    let wave = 1e-5 E_S * cos(2 pi * x / λ)
    field both: initial { E = [0, 0, wave]; B = [0, -wave / c, b * B_S] }
    process heisenberg_euler {}
    output lag = sqrt(2 * mean(E_nl.z^2 of grid)) / 1e-5 E_S
    expect lag = halves * pi * 7 * alpha * b^2 / (90 pi) within 1 %`;
  return { name: "The lagging wave", source, precision: "f64", params: { nx, ny, nz, halves: halfPeriods } };
}

export interface Well {
  readonly cells: readonly number[];
  /** In l_C and t_C. */
  readonly cell: number;
  readonly duration: number;
  readonly steps: number;
  /** The mean r² at the end, from peers/dirac_fftw.c with the same cell and step, in any box that holds the state. */
  readonly size: number;
}

/** Both codes take the same Strang steps, so only rounding separates them. */
export const WELL_TOLERANCE = 1e-10;
export const FLAT_WELL: Well = { cells: [512, 512], cell: 0.25, duration: 4, steps: 128, size: 6.0297902881722 };

/** A Dirac wave function spreads in a soft Coulomb well. */
export function spreadingState({ cells, cell, duration, steps, size }: Well): Workload {
  const axes = cells.map((count, k) => `${"xyz"[k]} = ${-count * cell / 2} l_C..${count * cell / 2} l_C`);
  const source = `
    simulation dirac { duration = ${duration} t_C; scheme = strang; step = ${duration} t_C / ${steps} }
    grid { ${axes.join("; ")}; cells = [${cells}] }
    let r2 = (x^2 + y^2 + z^2) / l_C^2
    field well: potential { V = -0.5 mc2 / sqrt(1 + r2) }
    species wave: electron { envelope = exp(-r2 / 4) }
    output size = integral(r2 * density of grid)
    expect size = ${size} within ${size * WELL_TOLERANCE}`;
  return { name: "The spreading state", source, precision: "f64" };
}

/** A well deepens past the critical depth, and pulls pairs out of the sea. Charge is conserved, but for rounding. */
export const DIRAC_SEA: Workload = {
  name: "The Dirac sea",
  precision: "f64",
  source: `
    simulation dirac { duration = 4 t_C; step = 0.025 t_C }
    grid { x = -20 l_C..20 l_C; cells = [512] }
    field well: potential { V = -2.5 mc2 * exp(-(x / 2 l_C)^2) * sin(pi * t / 4 t_C)^2 }
    process pair_creation {}
    output holes = integral(positron_density of grid)
    expect holes = pairs within 1e-4 %`,
};

/** The velocity shift in the field 0.2 + ripple cos(2πz/wavelength), as in Section V of Gies and Roessler. */
export interface Ripple {
  readonly ripple: number;
  readonly wavelength: number;
  /** One gives the shift at z = 0, and more its coefficient of the cosine. */
  readonly positions: number;
  /** From the closed form, or from an independent calculation; and how well it is known. */
  readonly expected: readonly [number, number];
}

export const LONG_RIPPLE: Ripple = { ripple: 0.1, wavelength: 2, positions: 1, expected: [3.6064e-6, 1e-9] };

/** `loops` are shared among the positions. It expects the shift within 5%, which is far above any noise. */
export function slowedPhoton(field: Ripple, loops: number, { draw = 1, method = "" } = {}): Workload {
  const { ripple, wavelength, positions, expected: [shift] } = field;
  const terms = Array.from({ length: positions }, (_, k) => `mode(2 pi * ${k} / ${positions})`);
  const source = `
    param draw = 1; param effort = 256
    let q = 2 pi / ${wavelength} l_C
    simulation worldline { matter = scalar; coupling = 1 / 4 pi; seed = draw; loops = effort; ${method} }
    field magnet: potential { A = [0, -0.2 B_S * z${ripple ? ` - ${ripple} B_S * sin(q * z) / q` : ""}, 0] }
    let mode(angle) = cos(angle) * velocity_shift([0, 0, angle / q], [0, 0.1 mc, 0], [1, 0, 0])
    output shift = (${terms.join(" + ")}) * ${positions > 1 ? 2 / positions : 1}
    expect shift = ${shift} within ${0.05 * shift}`;
  return { name: "The slowed photon", source, precision: "f64", params: { draw, effort: loops / positions } };
}
