// Keys that several kinds of simulation take.
import * as D from "../units/dimension.ts";
import type { BlockKind, Dependence, Key } from "./keys.ts";

export const DURATION: Key = {
  type: "number",
  dimension: D.TIME,
  bound: "positive",
  required: true,
  about: "Time to simulate",
};

export const SEED: Key = {
  type: "number",
  dimension: D.PURE,
  bound: "whole",
  about: "Of all random numbers; default 1",
};

export function precision(usual: string): Key {
  return { type: "choice", words: ["f32", "f64"], about: `Of the kernels on WebAssembly; default \`${usual}\`` };
}

export function step(usual: string): Key {
  return { type: "number", dimension: D.TIME, bound: "positive", about: `Longest time step; default ${usual}` };
}

export function boundary(words: readonly string[]): Key {
  return { type: "choice", words, many: true, about: "What the sides do, for all axes or as a list with one for each" };
}

function extent(axis: string): Key {
  return { type: "interval", required: axis === "x", about: `Extent along ${axis}` };
}

export const EXTENT: Readonly<Record<string, Key>> = {
  x: extent("x"),
  y: extent("y"),
  z: extent("z"),
  cells: { type: "counts", required: true, about: "Cells along each axis" },
};

export const WINDOW: Readonly<Record<string, Key>> = {
  window_speed: {
    type: "number",
    dimension: D.SPEED,
    bound: "nonnegative",
    about: "Moves the grid along x; default 0",
  },
  window_start: { type: "number", dimension: D.TIME, bound: "nonnegative", about: "When it starts to move; default 0" },
};

export function fieldKeys(of: Dependence): Record<string, Key> {
  return {
    E: { type: "vector", dimension: D.ELECTRIC_FIELD, of, about: "Electric field; default 0" },
    B: { type: "vector", dimension: D.MAGNETIC_FIELD, of, about: "Magnetic field; default 0" },
  };
}

export const INITIAL_FIELD: BlockKind = { about: "Put on the grid at t = 0", keys: fieldKeys("space") };
