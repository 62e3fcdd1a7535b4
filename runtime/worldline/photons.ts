// Turns the arguments of an estimate into photons that the kernels can take: one transverse polarization each.
import { doubt, fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { Diagnostic, Place } from "../program/program.ts";
import type { Photon } from "./uniform_field.ts";
import { add, norm, scale, transverse, type Vector } from "./vectors.ts";

/** The estimate is the sum of `factor` × ε·Π·ε. */
export interface Share {
  readonly photon: Photon;
  readonly factor: number;
}

/** In units of mc². */
const PAIR_THRESHOLD = 2;
/** A softer photon has the same velocity shift to 1e-6, and would underflow in f32. */
const SOFTEST = 3e-3;
/** Leaves room for a transverse vector that is typed with four digits. */
const SLANT = 1e-3;

/**
 * Δv = −Π/2ω².
 *
 * @throws {SetupError}
 */
export function realPhoton(momentum: Vector, polarization: Vector, place: Place, warnings: Diagnostic[]): Share[] {
  const refuse = (code: string, message: string, help: string): never => {
    throw new SetupError([fault(code, message, help, place)]);
  };
  const energy = norm(momentum);
  if (energy === 0) refuse("out-of-range", "The photon has no momentum, so it has no direction", "Give it some");
  if (energy > PAIR_THRESHOLD * (1 - 1e-12)) {
    refuse(
      "above-threshold",
      `The photon's momentum is ${formatNumber(energy)} mc, which is not below the pair threshold of 2 mc: ` +
        "the integral over proper time diverges there",
      "Use a softer photon. For pair creation, use a `pic` simulation with `breit_wheeler`",
    );
  }
  const across = transverse(polarization, momentum);
  if (!(norm(across) > SLANT * norm(polarization))) {
    refuse("out-of-range", "The polarization has no part across the photon's momentum", "Give a transverse vector");
  }
  if (norm(add(polarization, across, -1)) > SLANT * norm(polarization)) {
    const message =
      "The polarization is not perpendicular to the photon's momentum, so only its transverse part is used";
    warnings.push(doubt("not-transverse", message, "Give a transverse vector", place));
  }
  const omega = Math.max(energy, SOFTEST);
  const photon = {
    momentum: [...scale(momentum, omega / energy), omega],
    polarization: [...scale(across, 1 / norm(across)), 0],
    isReal: true,
  };
  return [{ photon, factor: -0.5 / omega ** 2 }];
}

/** e1·Π·e2 is a quarter of the difference between e1 + e2 and e1 − e2. Dropping their parts along k keeps Ward's identity. */
export function euclideanPhotons(momentum: Vector, polarizations: readonly Vector[]): Share[] {
  const [first, second] = polarizations.map((polarization) => transverse(polarization, momentum));
  const size = norm(first) * norm(second);
  if (size === 0 || norm(momentum) === 0) return [];
  return [1, -1].flatMap((sign) => {
    const sum = add(scale(first, 1 / norm(first)), second, sign / norm(second));
    const length = norm(sum);
    const photon = { momentum, polarization: scale(sum, 1 / length), isReal: false };
    return length > 1e-13 ? [{ photon, factor: sign * size * length ** 2 / 4 }] : [];
  });
}
