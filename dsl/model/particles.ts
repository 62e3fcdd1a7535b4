// The species and processes of a `pic` script.
import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Boundary, Placed, Vector } from "./settings.ts";

export interface Bunch {
  readonly kind: "bunch";
  readonly particles: Placed<Term>;
  readonly number?: Term;
  readonly position?: Placed<Vector>;
}

export interface Plasma {
  readonly kind: "plasma";
  readonly density: Placed<Term>;
  readonly perCell: Placed<Term>;
  /** A number is the index of the species whose random positions it takes. */
  readonly placement: "regular" | number;
}

export type ParticleKind = "electron" | "positron" | "photon" | "ion";
export type SpeciesKind = ParticleKind | "atom";

/** Still, neutral matter. It holds no particles. */
export interface Atoms {
  readonly name: string;
  readonly atomicNumber: Term;
  readonly density: Placed<Term>;
}

export interface Species {
  readonly name: string;
  readonly place: Place;
  readonly kind: ParticleKind;
  readonly charge: Term;
  readonly mass: Term;
  /** Of an ion. It carries a spin only if it has a g-factor. */
  readonly atomicNumber?: Term;
  readonly gFactor?: Term;
  /** Absent in a species that only processes or a file fill. */
  readonly source?: Bunch | Plasma;
  readonly file?: Placed<string>;
  readonly momentum?: Placed<Vector>;
  /** As an energy. */
  readonly temperature?: Placed<Term>;
  /** Mean spin, or a photon's Stokes vector. */
  readonly polarization?: Placed<Vector>;
  /** What the sides do to it, along each axis of the grid. */
  readonly sides: readonly Boundary[];
  readonly test: boolean;
  readonly mobile: boolean;
}

interface PairProducts {
  readonly electrons: number;
  readonly positrons: number;
}

/** `on` and the products are indices into the model's species. So is a `target`, where the atoms follow the species. */
export type Process =
  & { readonly place: Place; readonly on: readonly number[] }
  & (
    | { readonly kind: "compton"; readonly photons: number; readonly minEnergy?: Term; readonly collapse: boolean }
    | { readonly kind: "breit_wheeler"; readonly boost?: Term; readonly collapse: boolean } & PairProducts
    | { readonly kind: "radiation_reaction"; readonly model: "classical" | "quantum" }
    | { readonly kind: "radiative_polarization" }
    | { readonly kind: "birefringence" }
    | { readonly kind: "bremsstrahlung"; readonly target: number; readonly photons: number; readonly minEnergy: Term }
    | { readonly kind: "bethe_heitler"; readonly target: number } & PairProducts
    | { readonly kind: "merging"; readonly maxParticles?: Term }
    | { readonly kind: "force"; readonly force: Placed<Vector> }
    | { readonly kind: "conversion"; readonly rate: Placed<Term>; readonly into?: number }
  );

export type ProcessOf<Kind extends Process["kind"]> = Extract<Process, { kind: Kind }>;
