// Charge and particles on a periodic grid, whatever its shape.
import assert from "node:assert/strict";
import { assertAllNear, assertRelative } from "./compare.ts";
import { assertNear, run } from "./run.ts";
import { box, cellParams, EPSILON, UNITS } from "./scripts.ts";

/** Fewer cells than a particle's shape covers, and counts just beside the sizes of tiles. */
const SHAPES = {
  1: [[1], [2], [3], [7], [17], [33], [65], [129], [257]],
  2: [[1, 1], [2, 3], [3, 1], [1, 17], [7, 2], [17, 33], [33, 9], [65, 16]],
  3: [[1, 1, 1], [2, 3, 1], [1, 2, 7], [3, 17, 2], [17, 9, 9], [33, 1, 17]],
};
const STEPS = 40;

/** A hot plasma at the stability limit, which radiates and makes pairs in a magnet. */
function cascade(dimensions) {
  const limit = `1 / (c * sqrt(${[..."xyz"].slice(0, dimensions).map((axis) => `cell.${axis}^-2`).join(" + ")}))`;
  return `${UNITS} ${box(dimensions)}
    param crowd = 2
    simulation pic { duration = ${STEPS} * ${limit}; step = ${limit} }
    field magnet: prescribed { B = [300, -500, 800] * B1 }
    species ions: ion {
      Z = 3; mass = 20 m_e; density = n1 * (1 + sin(x / ℓ) / 2); per_cell = crowd; temperature = 20 mc2; placement = regular
    }
    species electrons: electron { density = n1; per_cell = crowd; temperature = 300 mc2 }
    species positrons: positron {}
    species light: photon {}
    process compton { min_energy = 100 mc2 }
    process breit_wheeler {}
    output gauss = max(abs(gauss_error) of grid) / (q_e * n1) every 10 * ${limit}
    output moved = max(abs(charge_density) of grid) / (q_e * n1)
    output densest = max(3 * density(ions) + density([electrons, positrons]) of grid) / n1
    output numbers = [macroparticles(ions), macroparticles(electrons), macroparticles(positrons)]
    output spread = integral(density(electrons) of grid) / count(electrons)
  `;
}

/** Gauss's law holds to rounding, and no particle is lost. */
export async function assertCascadeConserves(dimensions, { precision, backend }) {
  for (const cells of SHAPES[dimensions]) {
    const cellCount = cells.reduce((a, b) => a * b);
    const crowd = Math.ceil(200 / cellCount);
    const params = { ...cellParams(cells), crowd };
    const { values, outputs } = await run(cascade(dimensions), { precision, backend, params });
    // A few roundings of the largest charge density in each step.
    const rounding = 2 * STEPS * EPSILON[precision] * values.densest;
    for (const error of outputs.gauss.series) assertNear(error, 0, rounding, `Gauss's law on ${cells}`);
    if (cellCount > 1) assert.ok(values.moved > 0.01, "charge has moved");
    const [ions, electrons, positrons] = values.numbers;
    assert.ok(positrons > 0, "pairs were made");
    assert.deepEqual([ions, electrons - positrons], [cellCount * crowd, cellCount * crowd]);
    // Two sums of up to 1e4 terms, whose roundings add at random.
    assertRelative(values.spread, 1, 100 * EPSILON[precision]);
  }
}

/** Particles that start on edges go round the box many times, and end where they should. */
export async function assertWrapsRound(dimensions, { backend } = {}) {
  const axes = [..."xyz"].slice(0, dimensions);
  const starts = { corner: "low", far: "high", node: "low + cell", middle: "low + cell / 2" };
  const script = `${UNITS} ${box(dimensions)}
      param u = [1, 1, 1]
      let end = 300 * τ
      simulation pic { duration = end }
      ${
    Object.entries(starts).map(([name, start]) => `
        species ${name}: electron { particles = 67; position = ${start}; momentum = u * mc; test = true }
        output ${name}_miss = max(norm(offset(position - (${start}) - u / sqrt(1 + dot(u, u)) * c * end)) of ${name}) / ℓ
      `).join("")
  }
      species light: photon { particles = 67; position = low; momentum = u * mc }
      let all = [${Object.keys(starts)}, light]
      let around(d, size) = size / (2 pi) * sin(2 pi * d / size) + size * (1 - cos(2 pi * d / size))
      let offset(d) = [${[..."xyz"].map((a) => axes.includes(a) ? `around(d.${a}, high.${a} - low.${a})` : `d.${a}`)}]
      output light_miss = max(norm(offset(position - low - u / norm(u) * c * end)) of light) / ℓ
      output inside = macroparticles(all where ${
    axes.map((a) => `${a} >= low.${a} and ${a} <= high.${a}`).join(" and ")
  }) every end / 30
    `;
  for (const cells of SHAPES[dimensions].filter((_, k) => k % 2 === 0 || k === 5)) {
    for (const u of [[40, -30, 20], [-1e4, 0, 0]]) {
      const { values, outputs, diagnostics } = await run(script, { backend, params: { ...cellParams(cells), u } });
      assert.deepEqual(outputs.inside.series, Array(31).fill(5 * 67));
      assert.deepEqual(diagnostics, []);
      // The velocity has a few roundings in f32, and the path is 300 long.
      const misses = [...Object.keys(starts), "light"].map((name) => values[`${name}_miss`]);
      assertAllNear(misses, [0, 0, 0, 0, 0], 4 * 300 * EPSILON.f32, `on ${cells}`);
    }
  }
}
