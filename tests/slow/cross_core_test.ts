// Physics that two or three cores reach by methods which share no formula.
import { assertNear, run } from "../support/run.ts";

const ALPHA = 7.2973525693e-3;
/** In B_S. The next order of the field changes each index by about its square. */
const WEAK = 0.01;
/** n − 1 for light polarized along the field and across it: Adler, Ann. Phys. 67, 599 (1971). */
const INDICES = [14, 8].map((factor) => ALPHA / (4 * Math.PI) * WEAK ** 2 * factor / 45);

Deno.test("the Heisenberg-Euler solver, worldline loops and PIC birefringence give one pair of refractive indices", async () => {
  const solver = await run(`
    let k = 2 pi / 1 um; let path = 20 um; let weak = 1e-6 E_S
    simulation vacuum { duration = path / c }
    grid { x = 0..1 um; cells = [20] }
    field magnet: initial { B = [0, ${WEAK} B_S, 0] }
    field wave: initial { E = [0, 1, 1] * weak * cos(k * x); B = [0, -1, 1] * weak * cos(k * x) / c }
    process heisenberg_euler { photons = [4] }
    output along = -mean((E_nl.y + c * B_nl.z) * sin(k * x) of grid) / (weak * k * path)
    output across = -mean((E_nl.z - c * B_nl.y) * sin(k * x) of grid) / (weak * k * path)
  `);
  const loops = await run(`
    simulation worldline { accuracy = 0.2 % }
    field magnet: potential { A = [${WEAK} B_S * z, 0, 0] }
    output along = velocity_shift([0, 0, 0], [0.1 mc, 0, 0], [0, 1, 0])
    output across = velocity_shift([0, 0, 0], [0.1 mc, 0, 0], [0, 0, 1])
  `);
  // A photon of m c² falls behind by (n − 1) radians in each t_C.
  const photon = await run(
    `
    simulation pic { duration = 1e8 t_C }
    field magnet: prescribed { B = [0, ${WEAK} B_S, 0] }
    species light: photon { particles = 1; momentum = [1 mc, 0, 0]; stokes = [1, 0, 0] }
    process birefringence {}
    output difference = abs(atan2(mean(xi2 of light), mean(xi1 of light))) / 1e8
  `,
    { precision: "f64" },
  );

  ["along", "across"].forEach((name, k) => {
    assertNear(solver.values[name], INDICES[k], 1e-5 * INDICES[k], `the solver's index ${name}`);
    // Four standard errors.
    assertNear(loops.values[name], solver.values[name], 8e-3 * INDICES[k], `the loops' index ${name}`);
  });
  // The tables over χ are good to 1e-3, and χ = 0.01 adds less than that.
  const difference = solver.values.along - solver.values.across;
  assertNear(photon.values.difference, difference, 2e-3 * difference, "the photon's difference of indices");
});

Deno.test("a Dirac packet's centre and spin follow the PIC pusher in a slowly varying field", async () => {
  const common = `
    let reach = 200 l_C; let depth = 2 mc2; let size = 15 l_C
    let start = [0, 1 mc, 0]
  `;
  const wave = await run(`${common}
    simulation dirac { duration = 150 t_C; components = 4; tolerance = 1e-4 }
    grid { x = -pi * reach..pi * reach; cells = [2048] }
    field slope: potential { phi = depth / q_e * sin(x / reach) }
    species packet: electron { position = [0, 0, 0]; width = size; momentum = start; spin = [1, 0, 0] }
    output centre = integral(x * density of grid) in l_C
    output spin = mean_spin
  `);
  // The bunch has the packet's Wigner distribution.
  const bunch = await run(`${common}
    simulation pic { duration = 150 t_C; step = 0.5 t_C; anomaly = none }
    field slope: prescribed { E = [-depth / (q_e * reach) * cos(x / reach), 0, 0] }
    species packet: electron {
      particles = 40000; position = [normal(0, size), 0, 0]
      momentum = start + [normal(0, hbar / (2 * size)), 0, 0]; spin = [1, 0, 0]
    }
    output centre = mean(x of packet) in l_C
    output spin = mean(spin of packet)
  `);
  // The centre moves 65 l_C. Four standard errors of the bunch's mean are 0.3 l_C.
  assertNear(wave.values.centre, bunch.values.centre, 0.3, "the centre");
  // The spin turns by 0.3 rad. Sampling adds 5e-5, and the next order in ħ about (E/E_S)² = 1e-4.
  assertNear(Math.abs(bunch.values.spin[1]), 0.3, 0.1, "the turn");
  bunch.values.spin.forEach((part, k) => assertNear(wave.values.spin[k], part, 5e-4, `spin ${k}`));
});

Deno.test("the worldline Lagrangian tends to the Heisenberg-Euler series", async () => {
  for (const b of [0.3, 0.03]) {
    const { outputs: { density } } = await run(
      `
      param b = 0.1
      simulation worldline { accuracy = 0.3 % }
      field magnet: potential { A = [b * B_S * z, 0, 0] }
      output density = lagrangian([0, 0, 0]) / (eps0 * E_S^2)
    `,
      { params: { b } },
    );
    // The series alternates, so it errs by less than its next term.
    const series = ALPHA / Math.PI * (b ** 4 / 90 - 2 * b ** 6 / 315);
    const next = ALPHA / Math.PI * 12 * b ** 8 / 945;
    assertNear(density.value, series, 4 * density.error + next, `at ${b} B_S`);
  }
});
