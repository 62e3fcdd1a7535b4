// The `laser` block, which several kinds of simulation take.
import * as D from "../units/dimension.ts";
import type { BlockKind } from "./keys.ts";

export const LASER: BlockKind = {
  about: "A plane or focused pulse",
  keys: {
    a0: {
      type: "number",
      dimension: D.PURE,
      bound: "nonnegative",
      about: "Peak field along the major axis, over `unit_field(wavelength)`",
    },
    intensity: {
      type: "number",
      dimension: D.over(D.POWER, D.AREA),
      bound: "nonnegative",
      about: "Instead of `a0`: peak intensity, averaged over a cycle",
    },
    amplitude: {
      type: "number",
      dimension: D.ELECTRIC_FIELD,
      bound: "nonnegative",
      about: "Instead of `a0`: peak field along the major axis",
    },
    wavelength: { type: "number", dimension: D.LENGTH, bound: "positive", required: true, about: "In vacuum" },
    duration: {
      type: "number",
      dimension: D.TIME,
      bound: "positive",
      about: "Full width at half maximum of the intensity; default an endless wave",
    },
    envelope: {
      type: "choice",
      words: ["gaussian", "sin2", "flat_top"],
      about: "Shape of the field in time; default `gaussian`",
    },
    waist: {
      type: "number",
      dimension: D.LENGTH,
      bound: "positive",
      about: "Radius at the focus where the field is 1/e of its peak; default a plane wave",
    },
    direction: { type: "vector", dimension: D.PURE, about: "Of travel, of any length; default `[1, 0, 0]`" },
    polarization: {
      type: "vector",
      dimension: D.PURE,
      about: "The major axis, made perpendicular to `direction`; default y, or z for a laser along y",
    },
    ellipticity: {
      type: "number",
      dimension: D.PURE,
      about: "Minor over major axis, from −1 to 1; above 0 for positive helicity; default 0",
    },
    phase: { type: "number", dimension: D.PURE, about: "Of the carrier, a cosine, at the pulse's peak; default 0" },
    focus: { type: "vector", dimension: D.LENGTH, about: "Position of the waist; default the origin" },
    peak_time: { type: "number", dimension: D.TIME, about: "When the peak reaches the focus; default 0" },
  },
};
