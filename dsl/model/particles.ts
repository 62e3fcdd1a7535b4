// The species and processes of a `pic` script.
import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Placed, Vector } from "./settings.ts";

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

export interface Species {
  readonly name: string;
  readonly place: Place;
  readonly kind: ParticleKind;
  readonly charge: Term;
  readonly mass: Term;
  /** Absent in a species that only processes or a file fill. */
  readonly source?: Bunch | Plasma;
  readonly file?: Placed<string>;
  readonly momentum?: Placed<Vector>;
  /** As an energy. */
  readonly temperature?: Placed<Term>;
  /** Mean spin, or a photon's Stokes vector. */
  readonly polarization?: Placed<Vector>;
  readonly test: boolean;
  readonly mobile: boolean;
}

/** `on` and the products are indices into the model's species. */
export type Process =
  & { readonly place: Place; readonly on: readonly number[] }
  & (
    | { readonly kind: "compton"; readonly photons: number; readonly minEnergy?: Term }
    | { readonly kind: "breit_wheeler"; readonly electrons: number; readonly positrons: number }
    | { readonly kind: "radiation_reaction"; readonly model: "classical" | "quantum" }
    | { readonly kind: "radiative_polarization" }
  );
