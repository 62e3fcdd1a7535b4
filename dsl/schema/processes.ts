// The processes of a `pic` script.
import type { ParticleKind } from "../model/particles.ts";
import * as D from "../units/dimension.ts";
import type { BlockKind, Key } from "./keys.ts";
import { LEPTONS } from "./species.ts";

export const PLANNED: readonly string[] = [
  "atom",
  "birefringence",
  "bremsstrahlung",
  "bethe_heitler",
  "merging",
  "force",
  "conversion",
];

function actsOn(kinds: readonly ParticleKind[]): Key {
  return { type: "choice", kinds, many: true, about: "Species that it acts on; default all that fit" };
}

function product(kind: ParticleKind): Key {
  return { type: "choice", kinds: [kind], about: `Receives the ${kind}s; default the only species of that kind` };
}

export const PROCESSES: Readonly<Record<string, BlockKind>> = {
  compton: {
    about: "Polarized nonlinear Compton scattering",
    plannedKeys: ["collapse"],
    keys: {
      on: actsOn(LEPTONS),
      photons: product("photon"),
      min_energy: {
        type: "number",
        dimension: D.ENERGY,
        bound: "nonnegative",
        about: "Softer photons recoil and count in `radiated_energy`, but are not kept; default 0",
      },
    },
  },
  breit_wheeler: {
    about: "Polarized nonlinear Breit-Wheeler pair creation",
    plannedKeys: ["boost", "collapse"],
    keys: { on: actsOn(["photon"]), electrons: product("electron"), positrons: product("positron") },
  },
  radiation_reaction: {
    about: "The continuous Landau-Lifshitz force",
    keys: {
      on: actsOn(LEPTONS),
      model: {
        type: "choice",
        words: ["classical", "quantum"],
        about: "`quantum` weakens the force by q(χ); default `classical`",
      },
    },
  },
  radiative_polarization: { about: "The mean effect of radiation on spin", keys: { on: actsOn(LEPTONS) } },
};
