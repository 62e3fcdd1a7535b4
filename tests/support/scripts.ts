// Pieces that the scripts of many tests share.

/** Units in which the reference frequency is 1: `τ`, `ℓ`, `E1`, `B1`, and `n1`, the density of that plasma frequency. */
export const UNITS = `
  let ℓ = 1 um / (2 pi)
  let τ = ℓ / c
  let E1 = unit_field(1 um)
  let B1 = E1 / c
  let n1 = critical_density(1 um)
`;

export const PRECISIONS = ["f32", "f64"];

/** The spacing of numbers near 1. */
export const EPSILON = { f32: 2 ** -23, f64: 2 ** -52 };

/** A periodic box of `nx` × `ny` × `nz` unequal cells, which does not start at the origin. Its corners are `low` and `high`. */
export function box(dimensions) {
  const axes = [..."xyz"].slice(0, dimensions);
  return `
    param nx = 8; param ny = 8; param nz = 8
    let cell = [0.3, 0.41, 0.23] * ℓ
    let low = [-1, 2, 0.5] * ℓ
    let high = low + [nx * cell.x, ny * cell.y, nz * cell.z]
    grid { ${axes.map((axis) => `${axis} = low.${axis}..high.${axis}`).join("; ")}; cells = [${
    axes.map((axis) => `n${axis}`)
  }] }
  `;
}

/** The params of `box` for a list of cell counts. */
export function cellParams(cells) {
  return Object.fromEntries(cells.map((count, k) => [`n${"xyz"[k]}`, count]));
}
