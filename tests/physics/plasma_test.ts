// Fields and plasmas on a grid, against linear theory and known distributions.
import assert from "node:assert/strict";
import { assertAllNear, assertRelative, integrate } from "../support/compare.ts";
import { assertNear, run } from "../support/run.ts";
import { box, cellParams, UNITS } from "../support/scripts.ts";

for (const cells of [[7], [17, 5], [9, 7, 6]]) {
  Deno.test(`a standing wave on ${cells.join(" × ")} cells has the Yee scheme's frequency`, async () => {
    const spacings = [0.3, 0.41, 0.23];
    const k = spacings.map((spacing, axis) =>
      axis < cells.length ? 2 * Math.PI * [2, 1, 1][axis] / (cells[axis] * spacing) : 0
    );
    // The wave vector as the differences see it, and a polarization across that.
    const seen = k.map((part, axis) => 2 * Math.sin(part * spacings[axis] / 2) / spacings[axis]);
    const e = [seen[1] - seen[2], seen[2] - seen[0], seen[0] - seen[1]];
    const { outputs } = await run(
      `${UNITS} ${box(cells.length)}
      let wave = cos(dot([${k}], [x, y, z]) / ℓ)
      simulation pic { duration = 10 * τ; step = 0.1 * τ; precision = f64 }
      field mode: initial { E = [${e}] * wave * E1 }
      output electric = 2 * mean(E * wave of grid) / E1 every τ
      output gauss = max(abs(gauss_error) of grid) / (q_e * n1)
    `,
      { params: cellParams(cells) },
    );
    const frequency = 20 * Math.asin(0.05 * Math.hypot(...seen));
    // Each component is averaged from its two nearest points to the nodes.
    const atNodes = e.map((part, axis) => part * Math.cos(k[axis] * spacings[axis] / 2));
    const expected = Array.from({ length: 11 }, (_, time) => atNodes.map((part) => part * Math.cos(frequency * time)));
    assertAllNear(outputs.electric.series, expected, 1e-11);
    assertNear(outputs.gauss.value, 0, 1e-11);
  });

  Deno.test(`a uniform plasma on ${cells.join(" × ")} cells oscillates at its frequency along each axis`, async () => {
    const script = `${UNITS} ${box(cells.length)}
      param share = 1
      simulation pic { duration = 10 * τ; step = 0.1 * τ; precision = f64 }
      species electrons: electron { density = n1; per_cell = 8; placement = regular; momentum = [1, -2, 3] * 1e-4 mc }
      species ions: ion { Z = 2; mass = 2 m_e / share; density = n1 / 2; per_cell = 1; placement = regular }
      species ghosts: electron { density = 5 * n1; per_cell = 1; test = true }
      species posts: positron { density = 3 * n1; per_cell = 1; mobile = false; momentum = [1, 0, 0] * mc }
      output electric = mean(E of grid) / (1e-4 * E1) every τ
      output current = mean(J of grid) / (1e-4 * q_e * n1 * c) every τ
      output ghostly = mean(momentum of ghosts) / 1e-4 mc
    `;
    for (const share of [1e-6, 0.5]) {
      const { outputs } = await run(script, { params: { ...cellParams(cells), share } });
      // Ions add Z m_e/M to the square of the frequency. The leapfrog's own frequency and amplitude are known exactly.
      // What is left is the relativistic shift, 3u²/16 of the phase.
      const plasma = Math.sqrt(1 + share);
      const frequency = 20 * Math.asin(0.05 * plasma);
      const along = (size) => [size, -2 * size, 3 * size];
      const over = (at) => Array.from({ length: 11 }, (_, time) => along(at(frequency * time)));
      const amplitude = 1 / (plasma * Math.cos(0.05 * frequency));
      assertAllNear(outputs.electric.series, over((phase) => amplitude * Math.sin(phase)), 1e-5, "E");
      assertAllNear(outputs.current.series, over((phase) => -Math.cos(phase)), 1e-5, "J");
      assertAllNear(outputs.ghostly.value, along((Math.cos(10 * frequency) - 1) / plasma ** 2), 1e-5, "test particles");
    }
  });
}

Deno.test("particles gather every component of the grid's field from its own staggering", async () => {
  const { values } = await run(
    `${UNITS} ${box(3)}
    let phase = 2 pi * (x / (high.x - low.x) + y / (high.y - low.y) - z / (high.z - low.z))
    let electric = [sin(phase), cos(phase), sin(phase + 1)]
    let magnetic = [cos(phase + 2), sin(phase + 4), cos(phase + 5)]
    simulation pic { duration = 1e-9 * τ }
    field mode: initial { E = electric * E1; B = magnetic * B1 }
    species probes: electron { density = n1; per_cell = 1; test = true }
    # The quadratic shape smooths a wave by sinc³ along each axis.
    let smoothing(n) = (sin(pi / n) / (pi / n))^3
    let kept = smoothing(nx) * smoothing(ny) * smoothing(nz)
    output misses = [max(norm(E / E1 - kept * electric) of probes), max(norm(B / B1 - kept * magnetic) of probes)]
  `,
    { params: cellParams([33, 18, 19]) },
  );
  // Aliases are 2/n³ along each axis. Half a cell's mistake would give 0.1.
  assertAllNear(values.misses, [0, 0], 1.5e-3);
});

Deno.test("a travelling wave on the grid moves the way that E × B points, and carries its energy", async () => {
  const { values } = await run(`${UNITS}
    let pulse(at) = exp(-((x - at * ℓ) / (3 * ℓ))^2)
    simulation pic { duration = 30 * τ }
    grid { x = 0..100 * ℓ; cells = [1000] }
    field one: initial { E = [0, pulse(30), 0] * E1; B = [0, 0, pulse(30)] * B1 }
    field other: initial { E = [0, 0, pulse(50)] * E1; B = [0, pulse(50), 0] * B1 }
    output miss = max(norm(E / E1 - [0, pulse(60), pulse(20)]) + norm(B / B1 - [0, pulse(20), pulse(60)]) of grid)
    output stored = field_energy / (eps0 * E1^2 * ℓ)
  `);
  // Dispersion and the averaging of B are both of the order (dx/width)².
  assertNear(values.miss, 0, (0.1 / 3) ** 2);
  assertRelative(values.stored, 6 * Math.sqrt(Math.PI / 2), 1e-4);
});

Deno.test("a plasma that is not neutral starts with a background, and without a field", async () => {
  const { outputs } = await run(`${UNITS} ${box(1)}
    simulation pic { duration = 5 * τ }
    species electrons: electron { density = if(x < 0, n1, 0); per_cell = 4 }
    output largest = [max(abs(E.x) of grid) / E1, max(abs(gauss_error) of grid) / (q_e * n1)] every τ
  `);
  assertAllNear(outputs.largest.series, Array(6).fill([0, 0]), 1e-6);
});

Deno.test("a temperature gives the moments of the Maxwell-Jüttner distribution, cold, hot and drifting", async () => {
  const script = `
    param θ = 1; param drift = [0, 0, 0]
    simulation pic { duration = 1 fs; step = 1 fs }
    species gas: ion { Z = 1; mass = 4 m_e; particles = 100000; temperature = 4 * θ * mc2; momentum = 4 * drift * mc }
    let u = momentum / 4 mc
    let heat = kinetic_energy / 4 mc2
    let moments = [heat, heat^2, u.x, u.y, u.z, u.x^2, u.y^2, u.z^2, dot(drift, u) / gamma]
    output means = mean(moments of gas)
    output spreads = std(moments of gas)
  `;
  for (const θ of [1e-9, 0.01, 0.3, 1, 5, 1000]) {
    const [total, ...sums] = integrate(
      (root) => {
        const heat = θ * root * root;
        const density = root * (1 + heat) * Math.sqrt(heat * (2 + heat)) * Math.exp(-root * root);
        return [density, density * heat, density * heat * heat];
      },
      0,
      7,
      400,
    );
    const [heat, heat2] = sums.map((sum) => sum / total);
    for (const drift of [[0, 0, 0], [2, -1, 2]]) {
      const { values: { means, spreads } } = await run(script, { params: { θ, drift } });
      // From the stress-energy tensor of a perfect fluid, whose enthalpy is 1 + heat + θ.
      const [enthalpy, gamma] = [1 + heat + θ, Math.hypot(1, ...drift)];
      const pressure = (2 * heat + heat2) / 3;
      const expected = gamma === 1
        ? { 0: heat, 1: heat2, 2: 0, 3: 0, 4: 0, 5: pressure, 6: pressure, 7: pressure }
        : { 0: enthalpy * gamma - θ / gamma - 1, 2: 2 * enthalpy, 3: -enthalpy, 4: 2 * enthalpy, 8: 9 / gamma };
      for (const [k, value] of Object.entries(expected)) {
        const tolerance = 4 * spreads[k] / Math.sqrt(1e5) + 1e-6 * Math.abs(value);
        assertNear(means[k], value, tolerance, `moment ${k} at θ = ${θ}, drifting with ${drift}`);
      }
    }
  }
});

Deno.test("a plasma follows its formulas, on a lattice, at random, or where another species is", async () => {
  const { values } = await run(`
    simulation pic { duration = 1e-9 fs }
    grid { x = 0..8 um; y = 0..4 um; cells = [32, 16] }
    let ramp = if(x > 4 um, 1e18 cm^-3 * x / 8 um, 0)
    species lattice: electron { density = ramp; per_cell = 6; placement = regular; spin = [0, 0, y / 4 um] }
    species loose: positron { density = ramp; per_cell = 40; temperature = if(y < 2 um, 0 K, 1e4 K) }
    species twin: electron { density = ramp; per_cell = 40; placement = loose }
    output numbers = [macroparticles(lattice), macroparticles(loose)]
    output real = [count(lattice), count(loose)] / (1e18 cm^-3 * 12 um^2)
    output corner = [min(x of lattice), min(y of lattice)] / 0.25 um
    output polarized = mean(spin.z of lattice)
    output heat = mean(kinetic_energy of loose by bins(y, 0..4 um, 2)) / (k_B * 1e4 K)
    output apart = max(abs(density(loose) - density(twin)) of grid) / 1e18 cm^-3
    output inCell = macroparticles(loose by [bins(mod(x, 0.25 um), 0..0.25 um, 2), bins(mod(y, 0.25 um), 0..0.25 um, 2)])
  `);
  assert.deepEqual(values.numbers, [256 * 6, 256 * 40]);
  assertNear(values.real[0], 1, 1e-6);
  // Within a cell the density varies by 1%.
  assertNear(values.real[1], 1, 4 * 0.012 / Math.sqrt(256 * 40));
  assertAllNear([values.corner, values.polarized, values.apart], [[16 + 1 / 6, 1 / 4], 0.5, 0], 1e-5);
  assertAllNear(values.heat, [0, 1.5], 4 * Math.sqrt(1.5 / 5000));
  assertAllNear(values.inCell, [[2560, 2560], [2560, 2560]], 4 * Math.sqrt(2560));
});
