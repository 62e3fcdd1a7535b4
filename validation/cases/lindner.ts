// The Heisenberg-Euler solver: the tables of Lindner, Ölmez and Ruhl. The paper reaches 1%, and these ask for 0.01%.
import type { Dump } from "../../mod.ts";
import { type Case, type Group, on, type Variant } from "../case.ts";
import { ALPHA, biasedWeights } from "../references/vacuum.ts";
import { type Options, within } from "../trial.ts";
import { edited, example, exampleOn, fromExample, inF64 } from "./examples.ts";

const SHARE = 1e-4;

const from = (place: string): Pick<Case, "source" | "origin"> => ({
  source: `Lindner et al., ${place}`,
  origin: "formula",
});
const spectral = (name: string): string => edited(example(name), ["order = 13", "order = spectral"]);

function meshOf(dump: Dump): Extract<Dump, { components: unknown }> {
  if (!("components" in dump)) throw new Error(`${dump.name} is not a mesh`);
  return dump;
}

/** In f32 an example need only be within 0.1%. A software GPU is slow, so its grid is coarser. */
function onGpu(name: string, params: Options["params"], ...edits: readonly [string, string][]): Variant[] {
  return on(["webgpu"], async (trial) => {
    const looser = edited(example(name), [/within [\d.]+ %/g, "within 0.1 %"]);
    trial.meets(await trial.run(edited(looser, ["duration =", "tolerance = 1e-3; duration ="], ...edits), { params }));
  });
}

// The probe's two polarizations do not mix. The phase is that of E + cB: of the linear wave, plus what the signal adds.
const SLOWDOWN = `
  param background = 1
  param path = 200 um
  let k = 2 pi / 2 um
  let weak = 1e-6 E_S * cos(k * x)
  simulation vacuum { duration = path / c; tolerance = 1e-5 }
  grid { x = 0..2 um; cells = [20] }
  field pump: initial { E = [0, background * E_S, 0]; B = [0, 0, -background * B_S] }
  field wave: initial { E = [0, weak, weak]; B = [0, -weak / c, weak / c] }
  process heisenberg_euler { photons = [4] }
  let along(e, b) = [e.y + c * b.z, e.z - c * b.y, 0] * exp(-i * k * x)
  let signal = mean(along(E_nl, B_nl) of grid)
  let linear = mean(along(E - E_nl, B - B_nl) of grid)
  let speed(w) = -atan2(im(w), 1 + re(w)) / (k * path)
  output change = [speed(signal.x / linear.x), speed(signal.y / linear.y)]`;

const PHASE_VELOCITY: Case = {
  name: "table1",
  title: "The phase velocity in a crossed field",
  ...from("Table 1"),
  variants: on(["wasm"], async (trial) => {
    for (const background of [6e-5, 5e-4, 1.5]) {
      const change = (await trial.run(SLOWDOWN, { params: { background } })).list("change");
      Object.entries({ parallel: 8, orthogonal: 14 }).forEach(([mode, factor], k) => {
        const shift = factor * ALPHA * background ** 2 / (45 * Math.PI);
        const point = { curve: `1 − v/c, ${mode}`, axis: "E / E_S", at: background, isLog: true };
        trial.near(`${point.curve}, at ${background} E_S`, -change[k], within(SHARE, shift / (1 + shift / 2), point));
      });
    }
  }),
};

/** The peak of the envelope of the waves within half a probe wave number of a harmonic: 75 periods of the box. */
function peakEnvelope(values: readonly number[], harmonic: number): number {
  const { length } = values;
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => values.map((_, j) => wave(2 * Math.PI * j / length)));
  const [x, y] = [0, 1].map(() => new Float64Array(length));
  for (let mode = 150 * harmonic - 74 + length; mode < 150 * harmonic + 75 + length; mode++) {
    const [re, im] = [cos, sin].map((wave) =>
      values.reduce((sum, value, j) => sum + value * wave[mode * j % length], 0)
    );
    for (let j = 0; j < length; j++) {
      x[j] += re * cos[mode * j % length] + im * sin[mode * j % length];
      y[j] += re * sin[mode * j % length] - im * cos[mode * j % length];
    }
  }
  return (harmonic === 0 ? 1 : 2) * Math.max(...x.map((re, j) => Math.hypot(re, y[j]))) / length;
}

function harmonics(path: string, isFull: boolean, peaks: Record<number, number>): Variant {
  return {
    target: "wasm",
    settings: `path = ${path}${isFull ? ", converged" : ""}`,
    async run(trial): Promise<void> {
      const plain = example("vacuum_harmonics");
      const source = isFull ? edited(plain, ["duration =", "order = spectral; tolerance = 1e-7; duration ="]) : plain;
      await using simulation = await trial.start(source, { params: { path } });
      const run = await trial.finish(simulation);
      if (!isFull && path === "100 um") trial.meets(run);
      const signal = meshOf(await simulation.dump("signal"));
      trial.plots.addDump(signal);
      const { unitSize, components: [{ data, unitSI }] } = signal;
      const values = Array.from(data, (value) => value * unitSI / unitSize);
      for (const [harmonic, peak] of Object.entries(peaks)) {
        const point = { curve: "peak of the envelope, in E_S", axis: "harmonic", at: Number(harmonic) };
        trial.near(`harmonic ${harmonic}`, peakEnvelope(values, point.at), within(SHARE, peak, point));
      }
    },
  };
}

const HARMONICS: Case = {
  name: "table4",
  title: "Harmonics",
  ...from("Table 4"),
  origin: "program",
  note:
    "At the default tolerance the values are those of first-order theory. The converged ones are from a solver with " +
    "Dormand and Prince's steps: two four-photon scatterings in a row lower the six-photon harmonics by 0.027% and 0.018%.",
  isLong: true,
  variants: [
    harmonics("50 um", false, { 1: 1.305295e-8, 2: 5.177102e-11, 3: 8.8488e-15 }),
    harmonics("100 um", false, { 0: 4.335315e-11, 1: 2.081182e-8, 2: 5.82606e-12 }),
    harmonics("50 um", true, { 1: 1.305295e-8, 2: 5.177098e-11, 3: 8.846429e-15 }),
    harmonics("100 um", true, { 0: 4.335315e-11, 1: 2.081182e-8, 2: 5.825005e-12 }),
  ],
};

const ANGLES: Case = {
  name: "table5",
  title: "Two focused pulses in 2D",
  ...from("Table 5"),
  note:
    "The paper has pictures and no numbers. The reference is the phase that each pulse gives the other, to leading " +
    "order in λ/πw. On these small grids the harmonics alias, but onto no wave that could travel.",
  isLong: true,
  variants: [
    ...([["180 deg", 140], ["135 deg", 168], ["90 deg", 140]] as const).map(([angle, nodes]): Variant => ({
      target: "wasm",
      settings: `angle = ${angle}`,
      async run(trial): Promise<void> {
        const params = { angle, approach: "10 um", nodes, accuracy: 1e-2 };
        await using simulation = await trial.start(spectral("vacuum_angles"), { params });
        trial.meets(await trial.finish(simulation));
        trial.plots.addDump(await simulation.dump("harmonics"));
      },
    })),
    {
      target: "wasm",
      settings: "two waists",
      async run(trial): Promise<void> {
        const excess = async (waist: number): Promise<number> => {
          const params = { angle: "90 deg", radius: `${waist} um`, approach: "12 um", nodes: 168, accuracy: 1e-2 };
          return ((await trial.run(spectral("vacuum_angles"), { params })).results.expectations[0].value ?? NaN) - 1;
        };
        // What the theory leaves out falls as 1/w². The pulses' length adds a part that stays, about (λ/2π length)² = 0.1%.
        const plane = (await excess(2.3) * 2.3 ** 2 - await excess(1.6) * 1.6 ** 2) / (2.3 ** 2 - 1.6 ** 2);
        trial.near("excess over the theory, for an endless waist", plane, { reference: 0, tolerance: 0.01 });
      },
    },
  ],
};

const PULSES_IN_3D: Case = {
  name: "vacuum_3d",
  title: "Two focused pulses in 3D",
  ...from("its outlook"),
  note: "The reference is that of Table 5, and the grid is small and spectral.",
  isLong: true,
  variants: on(["wasm"], async (trial) => {
    let photons = 0;
    const onDump = (dump: Dump): void => {
      if (dump.name !== "by_mode") return;
      const [{ data, unitSI }] = meshOf(dump).components;
      photons = Array.from(data).reduce((a, b) => a + b) * unitSI;
    };
    const params = { nodes_per_wavelength: 3.5, accuracy: 1e-2 };
    const run = await trial.run(spectral("vacuum_3d"), { params, onDump });
    trial.meets(run);
    // The spectrum is in f32.
    trial.near("sum of the spectrum, against the count of photons", photons, within(1e-5, run.number("photons")));
  }),
};

const MIXING: Case = {
  name: "vacuum_mixing",
  title: "Four-wave mixing in 3D",
  source: "First-order theory",
  origin: "formula",
  variants: [
    ...exampleOn("vacuum_mixing", inF64()),
    ...onGpu("vacuum_mixing", { nodes: 16 }),
    ...on(["wasm", "webgpu"], async (trial) => {
      const source = edited(example("vacuum_mixing"), ["duration =", "order = spectral; duration ="]);
      trial.meets(await trial.run(edited(source, ["[nodes, nodes, nodes]", "[14, 14, 14]"])));
    }).map((variant) => ({ ...variant, settings: "spectral" })),
  ],
};

const wave = (order: number): string => `
  param nodes = 1
  simulation vacuum { duration = 1 um/c; order = ${order}; tolerance = 1e-13 }
  grid { x = 0..1 um; cells = [nodes] }
  let f = 1 V/m * cos(2 pi * x / 1 um)
  field both: initial { E = [0, f, f]; B = [0, f / c, f / c] }
  output waves = 2 * mean([E.y, E.z] * exp(-i * 2 pi * x / 1 um) of grid) in V/m`;

const STENCILS: Case = {
  name: "stencils",
  title: "Dispersion and order of the 13 stencils",
  ...from("its dispersion relations"),
  note: "The weights of the reference are worked out anew, from Lagrange's polynomials.",
  isLong: true,
  variants: on(["wasm"], async (trial) => {
    for (let order = 1; order <= 13; order++) {
      const [errors, misses]: number[][] = [[], []];
      // Fine enough for the leading error to rule, and coarse enough for it to stand above the tolerance.
      const coarse = order <= 4 ? 160 : order <= 8 ? 32 : 12;
      for (const nodes of [5, coarse, 1.5 * coarse]) {
        const waves = (await trial.run(wave(order), { params: { nodes } })).list("waves");
        const [damping, turn] = [Math.cos, Math.sin].map((part) =>
          nodes * biasedWeights(order).reduce((sum, [k, weight]) => sum + weight * part(2 * Math.PI * k / nodes), 0)
        );
        const [re, im] = [Math.cos, Math.sin].map((part) => Math.exp(-damping) * part(turn));
        // E.y runs forwards, and E.z backwards.
        misses.push(...[re, -im, re, im].map((part, k) => Math.abs(waves[k] - part)));
        errors.push(Math.hypot(waves[0] - 1, waves[1]));
      }
      const point = { curve: "measured order", axis: "order", at: order };
      const measured = Math.log(errors[1] / errors[2]) / Math.log(1.5);
      trial.near(`order ${order}: order of convergence`, measured, { reference: order, tolerance: 0.25, point });
      trial.below(`order ${order}: largest miss of the dispersion relation`, Math.max(...misses), 1e-12);
    }
  }),
};

export const LINDNER: Group = {
  name: "lindner",
  title: "The Heisenberg-Euler vacuum: Lindner, Ölmez and Ruhl",
  cases: [
    STENCILS,
    PHASE_VELOCITY,
    {
      title: "Example: light slows down",
      ...from("Table 1"),
      ...fromExample("vacuum_slowdown", { "wasm-f64": {}, "wasm-f32": {}, "webgpu": ["200 um", "20 um"] }),
    },
    {
      name: "table2",
      title: "Polarization flip",
      ...from("Table 2"),
      note: "The probe's wavelength is longer than the paper's 25 nm.",
      variants: [
        ...exampleOn("vacuum_flip", inF64()),
        // A probe's envelope adds (λ/2πτ)² to its mean k², which is 0.1% at this wavelength.
        ...onGpu("vacuum_flip", { probe_wavelength: "800 nm", nodes: 800 }, [
          "expect flipped =",
          "expect flipped / (1 + (probe_wavelength / (2 pi * 4 um))^2) =",
        ]),
      ],
    },
    {
      name: "table3",
      title: "Polarization flip of X-rays",
      ...from("Table 3"),
      note: "The pump is run as it is. A longer probe stands in for 96 pm, and the flip is scaled by 1/λ².",
      variants: exampleOn("vacuum_x_ray", inF64()),
    },
    HARMONICS,
    ANGLES,
    PULSES_IN_3D,
    MIXING,
  ],
};
