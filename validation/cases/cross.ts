// Physics that two or three cores reach by different methods.
import { type Case, type Group, on } from "../case.ts";
import { ALPHA } from "../references/vacuum.ts";
import { within } from "../trial.ts";

/** In B_S. The next order of the field changes each index by about its square. */
const WEAK = 0.01;
/** n − 1 for light polarized along the field and across it. */
const [ALONG, ACROSS] = [14, 8].map((factor) => ALPHA / (4 * Math.PI) * WEAK ** 2 * factor / 45);

const SOLVER = `
  let k = 2 pi / 1 um; let path = 20 um; let weak = 1e-6 E_S
  simulation vacuum { duration = path / c }
  grid { x = 0..1 um; cells = [20] }
  field magnet: initial { B = [0, ${WEAK} B_S, 0] }
  field wave: initial { E = [0, 1, 1] * weak * cos(k * x); B = [0, -1, 1] * weak * cos(k * x) / c }
  process heisenberg_euler { photons = [4] }
  output along = -mean((E_nl.y + c * B_nl.z) * sin(k * x) of grid) / (weak * k * path)
  output across = -mean((E_nl.z - c * B_nl.y) * sin(k * x) of grid) / (weak * k * path)`;

const LOOPS = `
  simulation worldline { accuracy = 0.2 % }
  field magnet: potential { A = [${WEAK} B_S * z, 0, 0] }
  output along = velocity_shift([0, 0, 0], [0.1 mc, 0, 0], [0, 1, 0])
  output across = velocity_shift([0, 0, 0], [0.1 mc, 0, 0], [0, 0, 1])`;

// A photon of m c² falls behind by (n − 1) radians in each t_C. Its e1 is along the field, and the part along e1 lags
// more, so its helicity ξ2 turns negative.
const PHOTON = `
  simulation pic { duration = 1e8 t_C }
  field magnet: prescribed { B = [0, ${WEAK} B_S, 0] }
  species light: photon { particles = 1; momentum = [1 mc, 0, 0]; stokes = [1, 0, 0] }
  process birefringence {}
  output difference = -atan2(mean(xi2 of light), mean(xi1 of light)) / 1e8`;

const INDICES: Case = {
  name: "indices",
  title: "Refractive indices from three cores",
  source: "Adler, Ann. Phys. 67, 599 (1971)",
  origin: "core",
  note: "The solver steps the weak-field equations, the loops are sampled, and PIC reads tables over χ. " +
    "A PIC photon moves at c, so it shows only the difference of the two indices. " +
    "The loops get four standard errors, and the tables their accuracy of 1e-3, to which χ = 0.01 adds less.",
  variants: on(["wasm"], async (trial) => {
    const [solver, loops] = [await trial.run(SOLVER), await trial.run(LOOPS)];
    const photon = (await trial.run(PHOTON, { precision: "f64" })).number("difference");
    for (const [name, index] of Object.entries({ along: ALONG, across: ACROSS })) {
      const what = `n − 1 ${name} B`;
      const { value, error } = loops.estimate(name);
      trial.near(`${what}: the solver against Adler`, solver.number(name), within(1e-5, index));
      trial.near(`${what}: loops against the solver`, value, {
        reference: solver.number(name),
        tolerance: 8e-3 * index,
      });
      trial.holds(`${what}: the loops were sampled, and no closed form stood in`, error > 1e-5 * index);
    }
    const [ofSolver, ofLoops] = [solver, loops].map((run) => run.number("along") - run.number("across"));
    trial.near("difference: PIC against the solver", photon, within(2e-3, ofSolver));
    // The two estimates share their loops, so their errors may add.
    const tolerance = 4 * (loops.estimate("along").error + loops.estimate("across").error) + 2e-3 * ofSolver;
    trial.near("difference: PIC against loops", photon, { reference: ofLoops, tolerance });
  }),
};

const COMMON = `
  let reach = 200 l_C; let depth = 2 mc2; let size = 15 l_C
  let start = [0, 1 mc, 0]`;

const WAVE = `${COMMON}
  simulation dirac { duration = 150 t_C; components = 4; tolerance = 1e-4 }
  grid { x = -pi * reach..pi * reach; cells = [2048] }
  field slope: potential { phi = depth / q_e * sin(x / reach) }
  species packet: electron { position = [0, 0, 0]; width = size; momentum = start; spin = [1, 0, 0] }
  output centre = integral(x * density of grid) in l_C every 30 t_C
  output spin = mean_spin every 30 t_C`;

// The bunch has the packet's Wigner distribution.
const BUNCH = `${COMMON}
  simulation pic { duration = 150 t_C; step = 0.5 t_C; anomaly = none }
  field slope: prescribed { E = [-depth / (q_e * reach) * cos(x / reach), 0, 0] }
  species packet: electron {
    particles = 40000; position = [normal(0, size), 0, 0]
    momentum = start + [normal(0, hbar / (2 * size)), 0, 0]; spin = [1, 0, 0]
  }
  output centre = mean(x of packet) in l_C every 30 t_C
  output spin = mean(spin of packet) every 30 t_C`;

const PACKET: Case = {
  name: "packet",
  title: "A Dirac packet follows the PIC pusher",
  source: "Lorentz force and BMT equation",
  origin: "core",
  note:
    "The reference is a PIC bunch with the packet's Wigner distribution, in an electric field that varies over 200 l_C. " +
    "The centre moves 65 l_C, and four standard errors of the bunch's mean are 0.3 l_C. The spin turns by 0.3 rad: " +
    "sampling adds 5e-5, and the next order in ħ about (E/E_S)² = 1e-4.",
  isLong: true,
  variants: on(["wasm"], async (trial) => {
    const [wave, bunch] = [await trial.run(WAVE), await trial.run(BUNCH)];
    const parts = [
      ["centre", "centre / l_C", 0, 0.3],
      ...[0, 1, 2].map((k) => ["spin", `spin along ${"xyz"[k]}`, k, 5e-4] as const),
    ] as const;
    for (const [output, curve, part, tolerance] of parts) {
      for (let k = 1; k <= 5; k++) {
        const [ours, reference] = [wave, bunch].map((run) => run.series(output, part)[k]);
        const point = { curve, axis: "t / t_C", at: 30 * k };
        trial.near(`${curve} at ${point.at} t_C`, ours, { reference, tolerance, point });
      }
    }
    trial.holds("the bunch moves by more than 50 l_C", Math.abs(bunch.number("centre")) > 50);
    trial.holds("its spin turns by 0.2 to 0.4 rad", Math.abs(Math.abs(bunch.list("spin")[1]) - 0.3) <= 0.1);
  }),
};

const DENSITY = `
  param b = 0.1
  simulation worldline { accuracy = 0.3 % }
  field magnet: potential { A = [b * B_S * z, 0, 0] }
  output density = lagrangian([0, 0, 0]) / (eps0 * E_S^2)`;

const LAGRANGIAN: Case = {
  name: "lagrangian",
  title: "The worldline Lagrangian tends to the Heisenberg-Euler series",
  source: "Heisenberg and Euler's weak-field series",
  origin: "formula",
  note: "Values are in units of the series' first term, α b⁴/90π, and the reference has its first two. The series " +
    "alternates, so the tolerance is its third term, plus four standard errors. All fields use the same loops, and so err alike.",
  variants: on(["wasm"], async (trial) => {
    for (const b of [0.3, 0.2, 0.1, 0.03]) {
      const { value, error } = (await trial.run(DENSITY, { params: { b } })).estimate("density");
      const first = ALPHA / Math.PI * b ** 4 / 90;
      trial.near(`L at ${b} B_S`, value / first, {
        reference: 1 - 4 * b ** 2 / 7,
        tolerance: 4 * error / first + 8 * b ** 4 / 7,
        point: { curve: "L over the first term", axis: "B / B_S", at: b },
      });
      trial.below(`L at ${b} B_S: its relative standard error`, error / value, 3e-3);
      trial.holds(`L at ${b} B_S: the loops were sampled, and no closed form stood in`, error > 1e-5 * first);
    }
  }),
};

export const CROSS: Group = {
  name: "cross",
  title: "The cores against each other",
  cases: [INDICES, PACKET, LAGRANGIAN],
};
