// Spin and polarization in PIC: the cases of tests/reference/pic.json, and the examples that draw the paper's figures.
import { type Case, type Group, on, type TargetName, type Variant } from "../case.ts";
import type { Point } from "../plots.ts";
import { CASES, caseScript, pathLimitsOf, type Setup } from "../references/pic.ts";
import { within } from "../trial.ts";
import { example, fromExample, inF32, smallerOnGpu } from "./examples.ts";

/** For each case of the reference, its title and the paper's figures. */
const TITLES: Record<string, readonly [string, string?]> = {
  fig5_lorentz_fig6_A: ["Lorentz force and spin precession", "Figs. 5, 6A"],
  fig6_B: ["Radiative spin dynamics", "Fig. 6B"],
  fig5_LL_fig6_C: ["Landau-Lifshitz force", "Figs. 5, 6C"],
  fig5_MLL_fig6_D: ["Quantum-corrected Landau-Lifshitz force", "Figs. 5, 6D"],
  fig6_D_with_a_of_chi: ["Quantum-corrected force, with an anomaly that follows χ", "Fig. 6D"],
  fig8_9_10: ["Stochastic emission", "Figs. 8-10"],
  fig12: ["Polarized positrons", "Fig. 12"],
  fig16a: ["Birefringence in crossed fields", "Fig. 16a"],
  fig16b: ["Birefringence in a pulse", "Fig. 16b"],
  fig16b_with_pairs: ["Birefringence in a pulse, with pair creation", "Fig. 16b"],
  fig13_Al: ["100 MeV electrons in aluminium", "Fig. 13"],
  fig13_Au: ["100 MeV electrons in gold", "Fig. 13"],
  fig14_Al: ["1 GeV electrons in aluminium", "Fig. 14"],
  fig14_Au: ["1 GeV electrons in gold", "Fig. 14"],
  fig19_stand_in: ["Spin splitting in an elliptical pulse", "Fig. 19"],
  fig20_stand_in: ["Linearly polarized gamma rays", "Fig. 20"],
  fig21_stand_in: ["Circularly polarized gamma rays", "Fig. 21"],
  uniform_B_electron: ["Electrons polarize in a magnetic field"],
  uniform_B_positron: ["Positrons polarize in a magnetic field"],
};

/** What the examples leave out on a GPU: positrons, radiative polarization, an elliptical pulse and a slab. */
const SAMPLES_ON_GPU: Record<string, number | undefined> = {
  uniform_B_electron: 20000,
  uniform_B_positron: 20000,
  fig19_stand_in: 2000,
  fig13_Au: 10000,
};

const STAND_IN = "The paper omits its pulse, so this takes the shape of Fig. 5.";
const SAMPLED = "A tolerance is four combined standard errors, plus 0.5% or 0.003 of a polarization. " +
  "It grows as 1/√N where a variant has fewer particles.";

/** An observable in a band of energy is a point of a spectrum. */
function pointOf(observable: string): Point | undefined {
  const [, group, low, high, statistic] = /^(\w+)\[energy>(\d+),energy<(\d+)\]\.(\w+)$/.exec(observable) ?? [];
  if (group === undefined) return undefined;
  return {
    curve: `${statistic} of ${group}`,
    axis: "middle of the band, in mc²",
    at: (Number(low) + Number(high)) / 2,
  };
}

function referenceVariant(setup: Setup, target: TargetName, samples = setup.N): Variant {
  return {
    target,
    settings: samples === setup.N ? undefined : `samples = ${samples}`,
    async run(trial): Promise<void> {
      const run = await trial.run(caseScript(setup), { params: { samples } });
      Object.entries(setup.expect).forEach(([observable, { value, tolerance }], k) =>
        trial.near(observable, run.number(`observable${k}`), {
          reference: value,
          tolerance: tolerance * Math.sqrt(setup.N / samples),
          point: pointOf(observable),
        })
      );
      for (const { name, value, share } of pathLimitsOf(setup)) {
        trial.near(`largest ${name}`, Math.max(...run.series(name)), within(share, value));
      }
      trial.hasNoWarning(run);
    },
  };
}

function referenceCase([name, setup]: readonly [string, Setup]): Case {
  const [title, figures = "its model of emission"] = TITLES[name];
  const onGpu = SAMPLES_ON_GPU[name];
  return {
    name,
    title,
    ...from(figures),
    note: [`Method: ${setup.method}.`, name.endsWith("stand_in") && STAND_IN, setup.N > 1 && SAMPLED]
      .filter(Boolean).join(" "),
    isLong: name === "fig12",
    variants: [
      referenceVariant(setup, "wasm-f32"),
      // Stepping the photons of this one costs more than all other cases together.
      referenceVariant(setup, "wasm-f64", name === "fig12" ? setup.N / 4 : setup.N),
      ...onGpu ? [referenceVariant(setup, "webgpu", onGpu)] : [],
    ],
  };
}

function from(figures: string): Pick<Case, "source" | "origin"> {
  return { source: `Wan et al. 2023, ${figures}`, origin: "program" };
}

const EXAMPLES: readonly Case[] = [
  { title: "Example: four models of radiation", ...from("Figs. 5, 6"), ...fromExample("radiation_models", inF32()) },
  { title: "Example: radiation reaction", ...from("Figs. 5, 6D"), ...fromExample("radiation_reaction") },
  {
    title: "Example: Compton scattering",
    ...from("Figs. 8-10"),
    ...fromExample("compton", smallerOnGpu({ samples: 4000 })),
    isLong: true,
  },
  {
    title: "Example: paths and spectra of stochastic emission",
    ...from("Figs. 8-10"),
    ...fromExample("stochastic_emission", inF32({ samples: 3000 })),
  },
  {
    title: "Example: polarized positrons, with boosted pairs",
    ...from("Fig. 12"),
    ...fromExample("polarized_positrons", inF32({ samples: 4000 })),
  },
  {
    title: "Example: slabs of aluminium and gold",
    ...from("Figs. 13, 14"),
    ...fromExample("slabs", inF32({ samples: 30000 }), inF32({ samples: 30000, beam_energy: "1 GeV" })),
  },
  { title: "Example: bremsstrahlung", ...from("Fig. 14"), ...fromExample("bremsstrahlung", inF32()) },
  { title: "Example: a photon in crossed fields", ...from("Fig. 16a"), ...fromExample("photon_birefringence") },
  {
    title: "Example: birefringent fields",
    ...from("Fig. 16"),
    ...fromExample("birefringent_fields", inF32({ samples: 3000 })),
  },
  {
    title: "Example: spin splitting",
    ...from("Fig. 19"),
    ...fromExample("spin_splitting", inF32({ samples: 5000 })),
    note: STAND_IN,
  },
  {
    title: "Example: polarized gamma rays",
    ...from("Figs. 20, 21"),
    ...fromExample("polarized_gamma_rays", inF32({ samples: 3000 })),
    note: STAND_IN,
  },
  {
    name: "laser_aluminium",
    title: "Example: a laser on aluminium, on a coarse grid",
    ...from("Figs. 22-24"),
    origin: "paper",
    note: "The paper omits the waist, the duration and the grid. So few particles make too few positrons to show " +
      "their spin, and cells of 14 skin depths heat the foil: the example's last two expectations are not checked.",
    isLong: true,
    variants: on(["wasm"], async (trial) => {
      const run = await trial.run(example("laser_aluminium"), { params: { resolution: 12, samples: 2 } });
      trial.meets(run, 2);
      trial.near("drift of the energy", run.number("drift"), { reference: 0, tolerance: 0.05 });
    }),
  },
];

export const WAN: Group = {
  name: "wan",
  title: "PIC with spin: Wan et al., Matter Radiat. Extremes 8, 064002 (2023)",
  cases: [...Object.entries(CASES).map(referenceCase), ...EXAMPLES],
};
