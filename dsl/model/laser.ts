import type { Place } from "../diagnostics.ts";
import type { Term } from "../term.ts";
import type { Vector } from "./settings.ts";

export interface Laser {
  readonly name: string;
  readonly place: Place;
  /** Whichever of the three the script gives. */
  readonly strength: { readonly kind: "a0" | "intensity" | "amplitude"; readonly value: Term };
  readonly wavelength: Term;
  /** Absent in an endless wave. `duration` is the FWHM of the intensity. */
  readonly pulse?: { readonly duration: Term; readonly envelope: "gaussian" | "sin2" | "flat_top" };
  /** Absent in a plane wave. */
  readonly waist?: Term;
  /** Not zero, and along the grid's axes if there is a grid. Neither this nor `polarization` is a unit vector. */
  readonly direction: Vector;
  /** Not parallel to `direction`. */
  readonly polarization?: Vector;
  readonly ellipticity: Term;
  readonly phase: Term;
  readonly focus: Vector;
  readonly peakTime: Term;
}
