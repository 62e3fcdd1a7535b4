// Worldline loops: the figures of Gies and Roessler, and fields whose Lagrangian is known by other means.
import { type Case, type Group, on, type Variant } from "../case.ts";
import {
  HELIX,
  RIPPLE,
  TENSOR,
  THREE,
  UNIFORM,
  UNIFORM_LAGRANGIANS,
  UNIFORM_SHIFTS,
  worldline,
} from "../references/worldline.ts";
import { type Trial, within } from "../trial.ts";
import { fromExample, inF32, inF64 } from "./examples.ts";

type Matter = "scalar" | "spinor";

const LAGRANGIAN = "output L = lagrangian(0) / m4";
const NO_LOOPS =
  "This checks the closed forms that the core uses as control variates, to the six digits of the reference.";
const SAMPLED = "A tolerance is four standard errors, and each error must be small itself.";

const from = (place: string): Pick<Case, "source" | "origin"> => ({
  source: `Gies and Roessler 2011, ${place}`,
  origin: "formula",
});

function forBothMatters(target: Variant["target"], run: (trial: Trial, matter: Matter) => Promise<void>): Variant[] {
  return (["scalar", "spinor"] as const).map((matter) => ({
    target,
    settings: matter,
    run: (trial) => run(trial, matter),
  }));
}

const NO_FIELD: Case = {
  name: "no_field",
  title: "The tensor without a field, in closed form",
  ...from("Figs. 1, 2"),
  note: NO_LOOPS,
  variants: on(["wasm"], async (trial) => {
    const run = await trial.run(worldline("matter = scalar", "", TENSOR + THREE), { params: { n: 1 } });
    trial.near("Π11 / κ", run.number("P11"), { reference: -0.425514 * 3 / 4, tolerance: 1e-6 });
    trial.near("Π12 / κ", run.number("P12"), { reference: 0.425514 / 4, tolerance: 1e-6 });
    trial.holds("light is not slowed, and the Lagrangian is 0", run.number("par") === 0 && run.number("L") === 0);
  }),
};

const UNIFORM_FIELD: Case = {
  name: "uniform_field",
  title: "A uniform field, in closed form",
  ...from("Eq. 19, Fig. 3"),
  note: NO_LOOPS,
  variants: forBothMatters("wasm", async (trial, matter) => {
    for (const [b, par, perp] of UNIFORM_SHIFTS[matter]) {
      const run = await trial.run(worldline(`matter = ${matter}; method = general`, UNIFORM), { params: { b, n: 1 } });
      for (const [name, reference] of Object.entries({ par, perp })) {
        const point = { curve: `Δv / κb², ${name}`, axis: "B / B_S", at: b };
        trial.near(`${point.curve}, at b = ${b}`, run.number(name), within(5e-6, reference, point));
      }
      const density = UNIFORM_LAGRANGIANS[matter][b];
      if (density) trial.near(`L / m⁴ at b = ${b}`, run.number("L"), within(5e-6, density));
    }
  }),
};

/** The wavelength, the loops, the mean, and two harmonics, each with its error or else its last digit. */
const RIPPLES: readonly (readonly [number, number, number, readonly number[], (readonly number[])?])[] = [
  [7, 8192, 2.8787e-6, [2.2314e-6, 3e-10], [2.1e-7, 1e-9]],
  [2, 8192, 2.7277e-6, [8.324e-7, 3e-10], [4.63e-8, 1e-10]],
  [1, 8192, 2.6715e-6, [1.529e-7, 2e-10], [6.1e-9, 1e-10]],
  [0.6, 16384, 2.6607e-6, [2.736e-8, 9e-11]],
  [0.4, 32768, 2.6584e-6, [6.05e-9, 3e-11]],
  [0.15, 65536, 2.6576e-6, [1.4e-10, 1e-11]],
];

const harmonic = (order: number): string =>
  [0, 1, 2, 3, 4].map((k) => `${k % 4 ? 2 : 1} * cos(${order * k} * pi / 4) * shift(${k})`).join(" + ");

const HARMONICS = `
    let shift(k) = velocity_shift([0, 0, k * pi / 4 / q * l_C], [0, w * mc, 0], [1, 0, 0])
    output constant = (${harmonic(0)}) / 8; output first = (${harmonic(1)}) / 4; output second = (${harmonic(2)}) / 4`;

const NO_FLIP =
  "Sauter departs from the paper here: like the reference, it finds no flip of phase at 0.4 and 0.6 l_C, " +
  "where the paper's amplitudes lie within their errors of zero, and an amplitude at 0.15 l_C some 50 times smaller.";

const COSINE_FIELD: Case = {
  name: "table1",
  title: "The velocity shift in a cosine field",
  ...from("Table I, Figs. 5-8"),
  origin: "program",
  note: `${NO_FLIP} ${SAMPLED}`,
  isLong: true,
  variants: on(["wasm-f32"], async (trial) => {
    const script = worldline("matter = scalar; coupling = 1 / 4 pi", RIPPLE, HARMONICS);
    for (const [wavelength, n, constant, first, second] of RIPPLES) {
      const run = await trial.run(script, { params: { q: 2 * Math.PI / wavelength, n } });
      const compare = (output: string, curve: string, [reference, slack]: readonly number[], sharp: number): void => {
        const point = { curve, axis: "wavelength / l_C", at: wavelength, isLog: true };
        trial.agrees(`${curve} at ${wavelength} l_C`, run.estimate(output), { reference, slack, sharp, point });
      };
      compare("constant", "mean", [constant, 1e-10], 0.003);
      compare("first", "amplitude", first, wavelength > 0.2 ? 0.03 : 0.25);
      if (second) compare("second", "second harmonic", second, 0.1);
      if (wavelength !== 2) continue;
      const printed = { reference: 8.5e-7, tolerance: 2.1e-7 };
      trial.near("amplitude at 2 l_C, against the paper's value and its error", run.number("first"), printed);
    }
  }),
};

const WEAK_HELIX: Case = {
  name: "weak_helix",
  title: "The Lagrangian of a weak helical field",
  source: "Second-order theory",
  origin: "formula",
  note: `It polarizes the vacuum as a static photon does: L = b² ∫ρ ln(1 + q²(1 − v²)/4) dv / 32π². ${SAMPLED}`,
  variants: forBothMatters("wasm-f32", async (trial, matter) => {
    const params = { b1: 0.02, q: 2, n: 65536 };
    const run = await trial.run(worldline(`matter = ${matter}`, HELIX, LAGRANGIAN), { params });
    const reference = 0.02 ** 2 * { scalar: 0.106378, spinor: 0.773045 }[matter] / (32 * Math.PI ** 2);
    trial.agrees("L / m⁴", run.estimate("L"), { reference, sharp: 0.01 });
  }),
};

const STRONG_HELIX: Case = {
  name: "strong_helix",
  title: "The Lagrangian of a strong helical field",
  source: "Its spectrum, by tests/reference/helix.py",
  origin: "program",
  note: SAMPLED,
  variants: forBothMatters("wasm-f32", async (trial, matter) => {
    const script = worldline(`matter = ${matter}`, `${HELIX} + [0, b * B_S * x, 0]`, LAGRANGIAN);
    const run = await trial.run(script, { params: { b: 0.5, b1: 0.6, q: 1.5, n: 65536 } });
    trial.agrees("L / m⁴", run.estimate("L"), {
      reference: { scalar: 1.0006e-4, spinor: 5.997e-4 }[matter],
      sharp: 0.04,
    });
  }),
};

export const GIES: Group = {
  name: "gies",
  title: "Worldline loops: Gies and Roessler, Phys. Rev. D 84, 065035 (2011)",
  cases: [
    NO_FIELD,
    {
      title: "Example: the tensor without a field, from loops",
      ...from("Figs. 1, 2"),
      ...fromExample("worldline_vacuum", inF32()),
    },
    UNIFORM_FIELD,
    {
      title: "Example: a uniform field, from scalar loops",
      ...from("Fig. 3"),
      ...fromExample("worldline_strength", inF64(), inF32({ b: 1 })),
    },
    {
      title: "Example: a uniform field, from electron loops",
      source: "The exact one-loop result",
      origin: "formula",
      ...fromExample("worldline_constant", { "wasm-f64": {}, "webgpu": {} }),
    },
    COSINE_FIELD,
    { title: "Example: a ripple of 2 l_C", ...from("Table I"), origin: "program", ...fromExample("worldline_cosine") },
    {
      title: "Example: short ripples do not flip",
      ...from("Table I, Figs. 5-8"),
      note: NO_FLIP,
      ...fromExample("worldline_table", inF64(), inF32({ ripple: "0.4 l_C" })),
    },
    WEAK_HELIX,
    STRONG_HELIX,
    {
      title: "Example: a lattice of flux tubes",
      source: "Second-order theory",
      origin: "formula",
      ...fromExample("worldline_lattice", inF32()),
    },
  ],
};
