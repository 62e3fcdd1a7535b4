// The Dirac core against closed forms and a separate f64 program. Unless a case says more, its tolerance is the run's own.
import { SI } from "../../dsl/mod.ts";
import type { Dump } from "../../mod.ts";
import { type Case, type Group, on, type Variant } from "../case.ts";
import { within } from "../trial.ts";
import { edited, example, exampleOn, fromExample, inF64 } from "./examples.ts";

const MC = SI.m_e * SI.c;

/** A 1D spectrum in SI: its integral, and its value at a momentum in mc, which must be one of the grid's. */
function spectrumOf(dump: Dump): { total: number; at: (momentum: number) => number } {
  if (!("components" in dump)) throw new Error(`${dump.name} is not a spectrum`);
  const { axes: [{ low, spacing }], components: [{ data, unitSI }] } = dump;
  const values = Array.from(data, (value) => value * unitSI);
  return {
    total: values.reduce((sum, value) => sum + value) * spacing,
    at(momentum): number {
      const index = (momentum * MC - low) / spacing;
      if (Math.abs(index - Math.round(index)) > 1e-6) throw new Error(`The grid has no momentum ${momentum}`);
      return values[Math.round(index)];
    },
  };
}

/** In f32, an example's output need only be within 0.1%. */
function onGpu(name: string, output: string, reference: number): Variant[] {
  return on(["webgpu"], async (trial) => {
    trial.near(output, (await trial.run(example(name))).number(output), within(1e-3, reference));
  });
}

const ZITTERBEWEGUNG: Case = {
  name: "zitterbewegung",
  title: "Zitterbewegung",
  source: "Exact free motion",
  origin: "formula",
  note: "The values have twelve digits, and free steps are exact.",
  variants: [
    ...on(["wasm-f64"], async (trial) => {
      const run = await trial.run(example("zitterbewegung"));
      trial.meets(run);
      for (const [k, reference] of [[15, -0.942819509862], [30, -0.014852458173], [100, -0.473767707538]]) {
        trial.near(`centre at ${k / 10} t_C`, run.series("centre")[k], { reference, tolerance: 1e-11 });
      }
    }),
    ...onGpu("zitterbewegung", "centre", -0.4737677),
  ],
};

const KLEIN: Case = {
  name: "klein",
  title: "Klein tunnelling",
  source: "Sauter's formula for a tanh step",
  origin: "formula",
  variants: [
    {
      target: "wasm",
      settings: "one wave",
      async run(trial): Promise<void> {
        // This box has the momenta ±2 mc. The wave that passes has −2.58 mc, six widths away.
        const source = edited(example("klein"), ["-128 l_C..128 l_C", "-40 pi * l_C..40 pi * l_C"]);
        await using simulation = await trial.start(`${source}output waves = momentum_spectrum()`);
        const incoming = spectrumOf(await simulation.dump("waves"));
        trial.near("norm of the spectrum", incoming.total, within(1e-12, 1));
        trial.near("peak of the spectrum", incoming.at(2) * MC, within(1e-12, 10 / Math.sqrt(2 * Math.PI)));
        const run = await trial.finish(simulation);
        trial.near("share of the packet", run.number("passed"), { reference: 0.5131676725, tolerance: 1e-6 });
        const outgoing = await simulation.dump("waves");
        trial.plots.addDump(outgoing);
        // That wave's tail has an amplitude of e^{−25 × 0.58²} = 2e-4 there.
        const share = 1 - spectrumOf(outgoing).at(-2) / incoming.at(2);
        trial.near("share of the wave with p = 2 mc", share, { reference: 0.5137627525, tolerance: 2e-4 });
        trial.hasNoWarning(run);
      },
    },
    ...exampleOn("klein", inF64()),
    ...onGpu("klein", "passed", 0.5131677),
  ],
};

const VOLKOV: Case = {
  name: "volkov",
  title: "A Volkov state stays one",
  source: "Volkov's solution in a plane wave",
  origin: "formula",
  variants: on(["wasm"], async (trial) => {
    const run = await trial.run(`
    simulation dirac { duration = 20 t_C }
    grid { x = 0..8 pi * l_C; cells = [48] }
    let a(phase) = cos(phase / 2)
    field wave: potential { A = [0, -mc / q_e * a(t / t_C - x / l_C), 0] }
    let φ = -x / l_C
    species e: electron { envelope = exp(-i * (φ + sin(φ)) / 4); spinor = [1 - i * a(φ) / 2, -i * a(φ) / 2] }
    # The mean of |ψ|² was 5/4.
    output psi = probe([psi1, psi2, 0], [0]) * sqrt(10 pi * l_C)`);
    [1.0354465472, 0.3222742707, 0.0400027387, 0.4176242793].forEach((reference, k) =>
      trial.near(`${k % 2 ? "Im" : "Re"} ψ${k < 2 ? 1 : 2}`, run.list("psi")[k], { reference, tolerance: 2e-6 })
    );
    trial.hasNoWarning(run);
  }),
};

const SAUTER_PULSE: Case = {
  name: "sauter_pulse",
  title: "Pairs from a Sauter pulse",
  source: "The exact spectrum of a sech² pulse",
  origin: "formula",
  note: "An error of 1e-6 in an amplitude √n makes one of 2e-6 √n in n.",
  variants: [
    ...[2, 4].map((components): Variant => ({
      target: "wasm",
      settings: `components = ${components}`,
      async run(trial): Promise<void> {
        const source = edited(example("sauter_pulse"), ["24 * τ", `24 * τ; components = ${components}`]);
        await using simulation = await trial.start(
          `${source}output holes = integral(positron_density of grid) / pairs`,
        );
        const run = await trial.finish(simulation);
        const spectrum = spectrumOf(await simulation.dump("momenta"));
        const spins = components / 2;
        for (const [p, n] of [[0, 5.4881279480e-3], [0.5, 3.0706241614e-3], [1, 4.2023138670e-4]]) {
          const point = { curve: "pairs in a mode", axis: "p / mc", at: p };
          trial.near(`n(${p})`, spectrum.at(p) / spins, { reference: n, tolerance: 2e-6 * Math.sqrt(n), point });
        }
        trial.near("pairs for each spin", run.number("made") / spins, within(3e-5, 9.9398977245e-4));
        trial.near("positrons for each pair", run.number("holes"), within(1e-12, 1));
      },
    })),
    ...exampleOn("sauter_pulse", inF64()),
    ...onGpu("sauter_pulse", "made", 9.9398977e-4),
  ],
};

const SCHWINGER: Case = {
  name: "schwinger",
  title: "Pairs from a constant field",
  source: "Schwinger's rate in 1D",
  origin: "formula",
  note: "Switching cancels in the difference of two plateaus, but for the interference of its two edges.",
  variants: [...exampleOn("schwinger", inF64()), {
    target: "wasm",
    settings: "two plateaus",
    async run(trial): Promise<void> {
      const made = async (plateau: number): Promise<number> =>
        (await trial.run(example("schwinger"), { params: { plateau: `${plateau} t_C` } })).number("made");
      trial.near("rate", (await made(120) - await made(60)) / 60, within(2e-3, 1.4860637085e-4));
    },
  }],
};

const SUPERCRITICAL_STEP: Case = {
  name: "supercritical_step",
  title: "Pairs from a supercritical step",
  source: "The integral of Sauter's transmission",
  origin: "formula",
  note: "Slow pairs linger at the edges, and their share of the rate falls like a power of the time.",
  isLong: true,
  variants: on(["wasm"], async (trial) => {
    const made = (await trial.run(`
    simulation dirac { duration = 30 t_C; tolerance = 1e-2 }
    grid { x = -36 l_C..36 l_C; cells = [288] }
    let edge(at) = tanh((x - at) / 0.5 l_C)
    field steps: potential { V = 2 mc2 * (edge(-18 l_C) - edge(18 l_C)) * (1 + tanh(t / t_C - 4)) / 2 }
    process pair_creation {}
    output made = pairs every 15 t_C`)).series("made");
    trial.near("rate at one edge", (made[2] - made[1]) / 15 / 2, within(0.01, 0.11286139));
  }),
};

const WELL = `
  simulation dirac { duration = 10 t_C }
  grid { x = -16 l_C..16 l_C; cells = [128] }
  field well: potential { V = -3 mc2 * sin(pi * t / 10 t_C)^2 / cosh(x / 2 l_C)^2 }
  process pair_creation {}
  output made = [pairs, integral(electron_density of grid), integral(positron_density of grid)]
  output inner = integral(electron_density - positron_density of grid where abs(x) < 2 l_C)`;
const WELL_COUNTS = ["pairs", "electrons", "positrons"];
const WELL_PAIRS = 0.027423341;

const PULSED_WELL: Case = {
  name: "pulsed_well",
  title: "Pairs from a pulsed well",
  source: "A sech² well of 3 mc²",
  origin: "program",
  note: "In f32 the grid is half as fine, and the tolerance is 0.1%.",
  variants: [
    ...on(["wasm"], async (trial) => {
      const run = await trial.run(WELL);
      WELL_COUNTS.forEach((what, k) =>
        trial.near(what, run.list("made")[k], { reference: WELL_PAIRS, tolerance: 1e-6 })
      );
      trial.holds("the well holds more electrons than positrons", run.number("inner") > 0);
      trial.hasNoWarning(run);
    }),
    ...on(["wasm-f32", "webgpu"], async (trial) => {
      const made = (await trial.run(edited(WELL, ["[128]", "[64]"]))).list("made");
      WELL_COUNTS.forEach((what, k) => trial.near(what, made[k], { reference: WELL_PAIRS, tolerance: 2.7e-5 }));
    }),
  ],
};

const SOFT_COULOMB: Case = {
  name: "soft_coulomb",
  title: "The levels of a soft Coulomb well",
  source: "The potential −½/√(1 + x²)",
  origin: "program",
  note: "The values belong to this box, which lowers the last one by 1.5e-8.",
  variants: on(["wasm"], async (trial) => {
    const source = `param n = 0; param charge = 0.5
    simulation dirac { duration = 1 t_C }
    grid { x = -40 l_C..40 l_C; cells = [320] }
    field well: potential { V = -charge * mc2 / sqrt(1 + (x / l_C)^2) }
    species e: electron { level = n }
    output level = mean_energy in mc2
    output size = integral(x^2 * density of grid) in l_C^2 every 1 t_C`;
    for (const [n, reference] of [0.7071067812, 0.9029703830, 0.9507421737].entries()) {
      const run = await trial.run(source, { params: { n } });
      const point = { curve: "energy / mc²", axis: "level", at: n };
      trial.near(`level ${n}`, run.number("level"), { reference, tolerance: 1e-9, point });
      const [before, after] = run.series("size");
      trial.near(`size of level ${n}, against that at the start`, after, within(1e-6, before));
      trial.hasNoWarning(run);
    }
    const refusal = (params: Record<string, number>): Promise<string> =>
      trial.run(source, { params }).then(() => "", String);
    const tooHigh = /There is no level 90: .* holds only \d+, at 0.707107, 0.90297/;
    trial.holds("the gap holds no level 90", tooHigh.test(await refusal({ n: 90 })));
    trial.holds("no charge binds nothing", /There is no level 0: .* no bound state/.test(await refusal({ charge: 0 })));
  }),
};

const SPIN_IN_2D: Case = {
  name: "spin_2d",
  title: "A magnetic field turns a packet's spin",
  source: "Four components in 2D",
  origin: "program",
  variants: on(["wasm"], async (trial) => {
    const run = await trial.run(`
    simulation dirac { duration = 4 t_C; components = 4 }
    grid { x = -12 l_C..12 l_C; y = -12 l_C..12 l_C; cells = [48, 48] }
    field magnet: potential { A = [0, 0, -0.2 * B_S * y] }
    species e: electron { width = 1.5 l_C; momentum = [0.5 mc, 0, 0]; spin = [0, 0, 1] }
    output half = mean_spin / 2`);
    [-0.003355427, 0.273246931, 0.397311180].forEach((reference, k) =>
      trial.near(`spin along ${"xyz"[k]}`, run.list("half")[k], { reference, tolerance: 1e-6 })
    );
  }),
};

const FREE_IN_3D: Case = {
  name: "free_3d",
  title: "A free spinor in 3D",
  source: "Exact free motion",
  origin: "formula",
  variants: on(["wasm"], async (trial) => {
    const run = await trial.run(`
    simulation dirac { duration = 3 t_C }
    grid { x = -12 l_C..12 l_C; y = -12 l_C..12 l_C; z = -12 l_C..12 l_C; cells = [36, 35, 32] }
    species e: electron { envelope = exp(-(x^2 + y^2 + z^2) / (2 l_C)^2); spinor = [1, 0, 0, 0] }
    output lower = integral(abs(psi3)^2 + abs(psi4)^2 of grid)
    output negative = negative_share`);
    trial.near("weight of the lower components", run.number("lower"), { reference: 0.205798998328, tolerance: 1e-9 });
    // The mean of (1 − 1/E)/2 over the momenta, whose weight is p² exp(−2p²).
    const momenta = Array.from({ length: 100 }, (_, k) => k / 20);
    const sum = (f: (p: number) => number): number =>
      momenta.reduce((total, p) => total + p * p * Math.exp(-2 * p * p) * f(p), 0);
    const reference = sum((p) => (1 - 1 / Math.hypot(1, p)) / 2) / sum(() => 1);
    trial.near("share of negative energy", run.number("negative"), { reference, tolerance: 1e-7 });
    trial.holds("it takes one step", run.results.timing.steps === 1);
  }),
};

export const DIRAC: Group = {
  name: "dirac",
  title: "The Dirac equation",
  cases: [
    ZITTERBEWEGUNG,
    KLEIN,
    {
      title: "Landau levels",
      source: "E = √(1 + 2nb)",
      origin: "formula",
      ...fromExample("landau_levels", ...[0, 1, 2, 3].map((n) => inF64({ n }))),
    },
    VOLKOV,
    SAUTER_PULSE,
    SCHWINGER,
    {
      title: "Dynamically assisted pair creation",
      source: "Schützhold, Gies and Dunne 2008",
      origin: "program",
      ...fromExample("assisted_schwinger", inF64()),
    },
    SUPERCRITICAL_STEP,
    PULSED_WELL,
    SOFT_COULOMB,
    {
      title: "Spin precession at rest",
      source: "g = 2",
      origin: "formula",
      ...fromExample("spin_precession", inF64()),
    },
    SPIN_IN_2D,
    FREE_IN_3D,
    {
      title: "Ionization by a strong pulse",
      source: "A hydrogen-like atom in 2D",
      origin: "program",
      ...fromExample("ionization", inF64()),
      isLong: true,
    },
  ],
};
