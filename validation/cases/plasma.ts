// The PIC examples that come from no paper of ours: plasma theory, conservation laws, and Smilei.
import type { Group } from "../case.ts";
import { fromExample, inF32, smallerOnGpu } from "./examples.ts";

const CONSERVED = { source: "Conservation of energy and charge", origin: "law" } as const;
const WAKE = { source: "Linear theory of the laser wake", origin: "formula" } as const;
const SMILEI = {
  source: "The same set-up in Smilei",
  origin: "smilei",
  note: "Smilei averages over spin and polarization.",
  isLong: true,
} as const;

export const PLASMA: Group = {
  name: "plasma",
  title: "PIC: plasmas and lasers",
  cases: [
    {
      title: "Two-stream instability",
      source: "The cold dispersion relation",
      origin: "formula",
      ...fromExample("two_stream"),
    },
    { title: "A wake in 1D", ...WAKE, ...fromExample("wakefield", inF32()) },
    { title: "A wake in 2D", ...WAKE, ...fromExample("wakefield_2d", inF32({ distance: "48 um" })), isLong: true },
    {
      title: "The sheath of a hot foil",
      source: "Boltzmann's sheath",
      origin: "formula",
      ...fromExample("thin_foil", inF32({ size: 128 })),
    },
    {
      title: "Emission in a magnetic field, on a grid",
      ...SMILEI,
      ...fromExample("qed_magnet", smallerOnGpu(["particles = 65536", "particles = 16384"])),
    },
    { title: "A laser bores into a foil", ...SMILEI, ...fromExample("qed_foil", inF32()) },
    {
      title: "A thermal plasma in 2D",
      ...CONSERVED,
      ...fromExample("thermal_2d", smallerOnGpu({ size: 32 })),
      isLong: true,
    },
    {
      title: "A thermal plasma in 3D",
      ...CONSERVED,
      ...fromExample("thermal_3d", smallerOnGpu({ size: 8 })),
      isLong: true,
    },
    { title: "A QED channel behind a window", ...CONSERVED, ...fromExample("qed_channel", inF32()), isLong: true },
    {
      title: "A cascade between two lasers",
      source: "The field at the focus, and conservation of energy",
      origin: "formula",
      note: "The cascade's growth has no reference value.",
      ...fromExample("cascade", inF32({ seeds: 40 })),
      isLong: true,
    },
    {
      title: "A beam meets a focused laser",
      source: "A radiating beam loses energy",
      origin: "bound",
      ...fromExample("laser_collision", {
        "wasm-f32": ["particles = 100000", "particles = 1000"],
        "webgpu": ["particles = 100000", "particles = 200"],
      }),
      isLong: true,
    },
    {
      title: "A user's own force and absorption",
      source: "Exponential decay",
      origin: "formula",
      ...fromExample("own_processes", inF32()),
    },
  ],
};
