// The processes of a `pic` script.
import type { ParticleKind } from "../model/particles.ts";
import * as D from "../units/dimension.ts";
import type { BlockKind, Key } from "./keys.ts";
import { LEPTONS } from "./species.ts";

function actsOn(kinds: readonly ParticleKind[]): Key {
  return { type: "choice", kinds, many: true, about: "Species that it acts on; default all that fit" };
}

function product(kind: ParticleKind): Key {
  return { type: "choice", kinds: [kind], about: `Receives the ${kind}s; default the only species of that kind` };
}

const MASSIVE: readonly ParticleKind[] = [...LEPTONS, "ion"];
const ALL: readonly ParticleKind[] = [...MASSIVE, "photon"];

const PAIR: Record<string, Key> = { electrons: product("electron"), positrons: product("positron") };
const COLLAPSE: Key = { type: "flag", about: "Draws pure spin and polarization states; default `false`" };
const TARGET: Key = {
  type: "choice",
  kinds: ["atom", "ion"],
  about: "The matter that is hit; default the only species of these kinds",
};

export const PROCESSES: Readonly<Record<string, BlockKind>> = {
  compton: {
    about: "Polarized nonlinear Compton scattering",
    keys: {
      on: actsOn(LEPTONS),
      photons: product("photon"),
      min_energy: {
        type: "number",
        dimension: D.ENERGY,
        bound: "nonnegative",
        about: "Softer photons recoil and count in `radiated_energy`, but are not kept; default 0",
      },
      collapse: COLLAPSE,
    },
  },
  breit_wheeler: {
    about: "Polarized nonlinear Breit-Wheeler pair creation",
    keys: {
      on: actsOn(["photon"]),
      ...PAIR,
      boost: {
        type: "number",
        dimension: D.PURE,
        about: "Makes this many times more pairs, each lighter by as much; 1 (default) or more",
      },
      collapse: COLLAPSE,
    },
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
  birefringence: {
    about: "The vacuum in a strong field turns a photon's polarization",
    keys: { on: actsOn(["photon"]) },
  },
  bremsstrahlung: {
    about: "Polarized emission in the field of screened nuclei",
    keys: {
      on: actsOn(LEPTONS),
      target: TARGET,
      photons: product("photon"),
      min_energy: {
        type: "number",
        dimension: D.ENERGY,
        bound: "positive",
        about: "Softer photons are not emitted; default 10 keV",
      },
    },
  },
  bethe_heitler: {
    about: "Polarized pair creation in the field of screened nuclei",
    keys: { on: actsOn(["photon"]), target: TARGET, ...PAIR },
  },
  merging: {
    about: "Replaces groups of similar particles by two, when they grow too many",
    keys: {
      on: actsOn(ALL),
      max_particles: {
        type: "number",
        dimension: D.PURE,
        bound: "count",
        about: "Simulated particles that each species may have; default as many as the memory holds",
      },
    },
  },
  force: {
    about: "A force of your own",
    keys: {
      on: { ...actsOn(ALL), about: "Species that it acts on; default all but photons" },
      force: {
        type: "vector",
        dimension: D.over(D.MOMENTUM, D.TIME),
        of: "particle",
        required: true,
        about: "The force on one real particle",
      },
    },
  },
  conversion: {
    about: "Turns particles into those of another species, or removes them",
    keys: {
      on: { ...actsOn(ALL), about: "Species that it acts on; default all others with the charge of `into`" },
      rate: {
        type: "number",
        dimension: D.over(D.PURE, D.TIME),
        of: "particle",
        bound: "nonnegative",
        required: true,
        about: "Conversions of one particle per time",
      },
      into: {
        type: "choice",
        kinds: ALL,
        about: "A species of the same charge; without it, a neutral particle is removed",
      },
    },
  },
};
