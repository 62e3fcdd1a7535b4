// Worldline scripts, and the values that they should give.

/** `κ`, the factor of every polarization, and the unit of a Lagrangian. */
export const WORLDLINE_UNITS = `
  let κ = alpha / 4 pi
  let m4 = mc2 / l_C^3
`;

/** The field `b` + `b1` cos(`q` z) along x, with lengths in l_C. */
export const RIPPLE = "[0, -B_S * (b * z + b1 * l_C * sin(q * z / l_C) / q), 0]";
export const UNIFORM = "[0, -b * B_S * z, 0]";

/** Both velocity shifts, in units of κ b², and the Lagrangian. */
export const THREE = `
  output par = velocity_shift(0, [0, w * mc, 0], [1, 0, 0]) / (κ * b^2)
  output perp = velocity_shift(0, [0, w * mc, 0], [0, 0, 1]) / (κ * b^2)
  output L = lagrangian(0) / m4
`;

/** Its params `n`, `draw` and `N` are the loops, the seed and the points. */
export function worldline(settings: string, potential: string, outputs = THREE): string {
  return `
    param n = 4096; param draw = 1; param N = 64
    param b = 0.2; param b1 = 0.1; param q = pi; param w = 0.1
    simulation worldline { seed = draw; points = N; ${settings.includes("accuracy") ? "" : "loops = n; "}${settings} }
    ${potential ? `field magnet: potential { A = ${potential} }` : ""}
    ${WORLDLINE_UNITS}
    ${outputs}
  `;
}

/**
 * At ω = 0.1, by b: `par` and `perp`, from the closed forms integrated by a separate program. The weak limits are those of
 * Gies and Roessler's Eq. 19 and of Heisenberg and Euler.
 */
export const UNIFORM_SHIFTS = {
  scalar: [[1e-9, 1 / 90, 7 / 90], [0.2, 0.0104917, 0.0726503], [0.5, 0.00848164, 0.0569963], [
    1,
    0.00561653,
    0.0363487,
  ]],
  spinor: [[1e-9, 14 / 45, 8 / 45], [0.2, 0.305052, 0.167157], [0.5, 0.282246, 0.134269], [1, 0.23986, 0.0894831]],
};

/** At b = 0.2, and the coefficient of b⁴ in a weak field. */
export const UNIFORM_LAGRANGIANS: Record<string, Record<number, number | undefined>> = {
  scalar: { 0.2: 1.92381e-7, 1e-9: 7 / 360 / (4 * Math.PI) ** 2 * 1e-36 },
  spinor: { 0.2: 4.40736e-7, 1e-9: 2 / 45 / (4 * Math.PI) ** 2 * 1e-36 },
};

/** The potential of a field `b1` that turns round z with the wavenumber `q`. */
export const HELIX = "[cos(q * z / l_C), sin(q * z / l_C), 0] * b1 * B_S * l_C / q";

/** Two components of the tensor at the paper's k = (1, 1, 1, 1), in units of κ. */
export const TENSOR = `
  let Π(scale, e1, e2) = polarization_tensor(0, scale * [1, 1, 1, 1] * mc, e1, e2) / κ
  output P11 = Π(1, [1, 0, 0, 0], [1, 0, 0, 0])
  output P12 = Π(1, [1, 0, 0, 0], [0, 1, 0, 0])
`;
