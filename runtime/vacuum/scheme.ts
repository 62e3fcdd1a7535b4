// Chooses how a step is taken, so that it meets the tolerance. All times are lengths of ct, in metres.
//
// The nonlinear term is a small perturbation of Maxwell's equations. So a step is a row of linear flows exp(τL), between
// kicks δ ← δ − wL(P, M) at the nodes of Lobatto's quadrature. With m gaps and a perturbation ε, the error relative to the
// signal is of order h^2m + εh²: Laskar and Robutel's scheme SBAB.
import * as Portable from "../../math/mod.ts";
import type { Limits } from "./dispersion.ts";
import { lobatto, lobattoError, type Quadrature } from "./lobatto.ts";
import type { Band } from "./survey.ts";

export interface Problem {
  readonly length: number;
  readonly tolerance: number;
  readonly dimensions: number;
  readonly bands: readonly Band[];
  /** For each term of the Lagrangian: the waves that it mixes, and its size relative to the first term. */
  readonly terms: readonly { readonly waves: number; readonly weight: number }[];
  /** ε, a bound on ∂P/∂E. It is twice the error of one sweep, or more. */
  readonly feedback: number;
  readonly fastest: Limits;
  /** The largest σ. */
  readonly absorption: number;
  /** Whether lasers enter through the layers. */
  readonly injects: boolean;
  /** Whether flows are exact. If not, each is a Taylor series. */
  readonly isSpectral: boolean;
}

export interface Scheme extends Quadrature {
  /** For each flow, the degree of its series for the linear field and for δ. */
  readonly degrees: readonly { readonly linear: number; readonly deviation: number }[];
  /** Whether a kick takes (P, M) at its own middle, and so twice. */
  readonly isCentred: boolean;
  /** Of E ← D − P(E, B). */
  readonly sweeps: number;
  /** An estimate of the error that the kicks leave. */
  readonly error: number;
}

/** Gaps of a chosen step, in 1D and above it, and of a given one. More would save little, and make outputs sparse. */
const MOST_GAPS = { line: 6, space: 8, given: 16 };
const MOST_DEGREE = 48;
const MOST_SWEEPS = 24;
/** A kick that lags errs by only ε of the signal, but that is some 0.3% of a harmonic which takes six photons. */
const CENTRED_BELOW = 1e-5;
/** Shares of the tolerance. An error of the linear field counts once for each wave that is mixed. */
const SHARES = { kicks: 1 / 2, linear: 1 / 8, deviation: 1 / 2, lag: 1 / 4 };

/** The largest of `size` over all bands and terms, each by its weight. */
function worst({ bands, terms }: Problem, size: (band: Band, waves: number) => number): number {
  return Math.max(
    0,
    ...bands.flatMap((band) => terms.map((term) => band.weight * term.weight * size(band, term.waves))),
  );
}

/**
 * How fast the source of a mode turns against the mode itself: the sum of their frequencies. Waves that all run one way
 * give no source, which lowers that sum. One wave comes from the edge of the band.
 */
function beat({ dimensions }: Problem, { carrier, wavenumber }: Band, waves: number): number {
  return (2 * waves - (dimensions === 1 ? 2 : 0.75)) * carrier + 2 * (wavenumber - carrier);
}

function kickError(problem: Problem, gaps: number, step: number): number {
  const { bands, feedback, injects, absorption } = problem;
  const quadrature = (rate: number): number => lobattoError(gaps, rate * step);
  const entering = bands.map(({ weight, wavenumber }) => weight * quadrature(2 * wavenumber + absorption / 2));
  const secondOrder = worst(problem, (band, waves) => (beat(problem, band, waves) * step) ** 2);
  return worst(problem, (band, waves) => quadrature(beat(problem, band, waves))) +
    feedback * secondOrder / (64 * gaps * (gaps + 1)) + (injects ? Math.max(0, ...entering) : 0);
}

/** |Σ zⁿ/n!| up to `degree`. */
function amplification(degree: number, re: number, im: number): number {
  let [x, y] = [1, 0];
  for (let n = degree; n > 0; n--) [x, y] = [1 + (x * re - y * im) / n, (x * im + y * re) / n];
  return Math.sqrt(x * x + y * y);
}

/** Whether no wave can double in the whole run. The worst lies on the rim of the region that their rates fill. */
function isStable({ fastest, absorption, length }: Problem, degree: number, flow: number): boolean {
  const [{ frequency, edge }, damping] = [fastest, fastest.damping + absorption];
  const rim = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    { frequency, damping: damping + share * (edge.at(-1)!.damping - damping) },
    { frequency: share * frequency, damping },
  ]);
  return [...edge, ...rim].every((wave) =>
    amplification(degree, -wave.damping * flow, wave.frequency * flow) <= 1 + Math.LN2 * flow / length
  );
}

/** The degrees at which the first term left out, added up over the run, is within its share. */
function degreesOf(problem: Problem, flow: number): Scheme["degrees"][number] {
  const { bands, fastest, absorption, tolerance, length } = problem;
  const lowest = (share: number, error: (ofWave: (wavenumber: number) => number) => number): number => {
    let [degree, factorial] = [2, 6];
    const ofWave = (wavenumber: number): number =>
      Portable.wholePower(
        Math.sqrt(Math.min(wavenumber, fastest.frequency) ** 2 + absorption ** 2 / 4) * flow,
        degree + 1,
      ) /
      factorial;
    const fails = (): boolean => error(ofWave) * length / flow > share * tolerance || !isStable(problem, degree, flow);
    while (degree < MOST_DEGREE && fails()) factorial *= ++degree + 1;
    return degree;
  };
  return {
    linear: lowest(
      SHARES.linear,
      (ofWave) => Math.max(0, ...bands.map((band) => band.weight * ofWave(band.wavenumber))),
    ),
    // Only light travels far, and waves that all run one way, whose wave numbers would all add up, make none.
    deviation: lowest(
      SHARES.deviation,
      (ofWave) => worst(problem, ({ carrier, wavenumber }, waves) => ofWave((waves - 2) * carrier + wavenumber)),
    ),
  };
}

/** The scheme with the fewest kicks that meets the tolerance, or else the best one. */
export function schemeFor(problem: Problem, step: number): Scheme {
  const { feedback, tolerance, isSpectral } = problem;
  let gaps = 1;
  while (gaps < MOST_GAPS.given && kickError(problem, gaps, step) > SHARES.kicks * tolerance) gaps++;
  const { nodes, weights } = lobatto(gaps);
  const lag = feedback * worst(problem, ({ wavenumber }) => wavenumber) * Math.max(...weights) * step / 2;
  return {
    nodes,
    weights,
    degrees: isSpectral ? [] : nodes.slice(1).map((node, k) => degreesOf(problem, (node - nodes[k]) * step)),
    isCentred: lag > SHARES.lag * tolerance || tolerance < CENTRED_BELOW,
    sweeps: Math.max(1, Math.min(MOST_SWEEPS, Math.ceil(Portable.log(tolerance) / Portable.log(feedback)))),
    error: kickError(problem, gaps, step),
  };
}

/** The longest step, of `limit` at most, that meets the tolerance. */
export function cheapestStep(problem: Problem, limit: number): number {
  const gaps = problem.dimensions === 1 ? MOST_GAPS.line : MOST_GAPS.space;
  let step = Math.min(limit, problem.length);
  while (kickError(problem, gaps, step) > SHARES.kicks * problem.tolerance) step *= 0.99;
  return step;
}
