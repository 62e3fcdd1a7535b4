// The form of what a checkpoint and its pieces hold. Each core then checks the sizes against its own plan.
import type { Span } from "../ranks/share.ts";
import {
  DIAGNOSTIC,
  either,
  isCount,
  isOutputValue,
  isPositiveCount,
  isReal,
  isText,
  misfit,
  type Shape,
} from "../stored/shape.ts";
import { damaged } from "./container.ts";

const isSize = (value: unknown): boolean => typeof value === "number" && value >= 0;
const isInts = (value: unknown): boolean => value instanceof Int32Array;
const isReals = (value: unknown): boolean => value instanceof Float32Array || value instanceof Float64Array;

const SPAN: Shape = { first: isCount, end: isCount };

export const ENGINE: Shape = {
  species: { "*": { "*": either(isReals, isInts) } },
  arrays: { "*": isReals },
  "tallies?": { radiated: isReal, supplied: isReal, particleSteps: isReal },
  "tiles?": { layout: isText, counts: { "*": isInts }, tallies: isReals },
};

const GIVENS: Shape = {
  "steps?": isPositiveCount,
  "reach?": isReal,
  "files?": {
    species: [{ name: isText, count: isCount, samples: [{ position: [isReal], momentum: [isReal] }] }],
    salt: isReal,
    warnings: [DIAGNOSTIC],
  },
  "surveys?": [{
    peak: isSize,
    bands: [{ weight: isReal, wavenumber: isSize, carrier: isSize }],
    wavevector: [isSize],
    divergence: [isReal],
    "tear?": { axis: isCount, share: isReal },
  }],
  "facts?": [[isText]],
  "warnings?": [DIAGNOSTIC],
};

export const DOCUMENT: Shape = {
  script: isText,
  precision: isText,
  settings: { "*": either(isText, [isReal]) },
  "params?": { "*": () => true },
  givens: GIVENS,
  driver: {
    index: isCount,
    warnings: [DIAGNOSTIC],
    series: [{ name: isText, times: [isReal], values: [isOutputValue] }],
    dumps: [{ name: isText, times: [isReal], tracked: [(id) => isText(id) && /^\d{1,20}$/.test(id as string)] }],
    "budget?": { initial: isReal, peak: isReal },
    "census?": { taken: isCount, due: isCount, counts: [isReal], gains: [isReal], floors: [isReal] },
  },
  "engine?": ENGINE,
  "pieces?": [{ checksum: isText }],
  timing: { setupMs: isSize, loopMs: isSize },
};

/** @throws {SetupError} Unless `holds`. */
export function requireSound(holds: boolean, what: string): void {
  if (!holds) throw damaged(`${what} do not fit this run`);
}

/** @throws {SetupError} */
export function requireShape(value: unknown, shape: Shape, what = "it"): void {
  const path = misfit(value, shape);
  if (path) throw damaged(`${what} has nothing of the right kind at \`${path.slice(0, 60)}\``);
}

/** Demands that the pieces' spans follow each other from 0 to `total`. */
export function requireCover(spans: readonly Span[], total: number): void {
  requireShape(spans, [SPAN], "the list of its pieces");
  const follows = spans.every(({ first, end }, k) => first === (spans[k - 1]?.end ?? 0) && end >= first);
  requireSound(follows && spans.at(-1)?.end === total, "its pieces");
}
