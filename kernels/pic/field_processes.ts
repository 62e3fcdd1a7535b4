// Emission and decay in a strong field, within one step.
import type { ProcessOf } from "../../dsl/mod.ts";
import { input, type Int, type Real, real, TINY } from "../ir/expr.ts";
import type { Vec3 } from "../ir/vec3.ts";
import { frameOf } from "./attributes.ts";
import type { Events } from "./events.ts";
import type { Kick } from "./kick.ts";
import { collapse, mayHappen, survive, wait, waitBoosted, type Waiting } from "./physics/branching.ts";
import { comptonRates, drawEmission } from "./physics/compton.ts";
import {
  type Field,
  fromFieldBasis,
  fromFrame,
  linearAxis,
  type LocalFrame,
  toFieldBasis,
} from "./physics/kinematics.ts";
import { drawPair, MIN_PAIR_CHI, pairRates } from "./physics/pairs.ts";
import { ENERGY_UNIT } from "./units.ts";

/** The square of a polarization that counts as pure. */
const PURE = 1 - 1e-4;
/** The turn of the draw that collapses a particle which has only waited. No emission has it. */
const WAITING_TURN = 2 ** 14 - 1;

type Collapsing = ProcessOf<"compton" | "breit_wheeler">;

/** Waiting is a measurement too, so with `collapse` it leaves no mixed state. */
function afterWaiting(events: Events, process: Collapsing, polarization: Vec3, axis: Vec3): Vec3 {
  if (!process.collapse) return polarization;
  return events.builder.when(polarization.squared().lt(PURE).and(axis.squared().gt(0.5)), { polarization }, () => ({
    polarization: collapse(polarization, axis, events.diceOf(process)("collapse", WAITING_TURN)[0]),
  })).polarization;
}

/** The polarizations of the two particles that come out of an event, each with the axis for having none. */
function outcomes(events: Events, process: Collapsing, means: readonly (readonly [Vec3, Vec3])[], turn?: Int): Vec3[] {
  const words = events.diceOf(process)("collapse", turn);
  return means.map(([mean, axis], k) => process.collapse ? collapse(mean, axis, words[k]) : mean);
}

function emitPhoton(events: Events, process: ProcessOf<"compton">, k: Vec3, polarization: Vec3, turn: Int): void {
  const least = process.minEnergy ? events.context.constants.host(process.minEnergy).div(ENERGY_UNIT) : real(0);
  // A photon with no momentum to speak of has no direction either.
  const isKept = k.norm().ge(least).and(k.norm().gt(TINY));
  events.tally("radiated", k.norm(), isKept.not());
  const id = events.diceOf(process)("child", turn);
  events.bear({ species: process.photons, id, u: k, polarization, weight: input("weight") }, isKept);
}

/** Any number of emissions in one step, after `kick`. */
export function compton(
  events: Events,
  process: ProcessOf<"compton">,
  kick: Kick,
  field: Field,
): { u: Vec3; spin: Vec3 } {
  const { context, builder, species } = events;
  const dice = events.diceOf(process);
  const rates = comptonRates(builder, kick.frame);
  // Most steps hold no emission, and need only the spin's change while it waits.
  const isBusy = mayHappen(rates, dice("waiting"));
  const spin = kick.spin.where(isBusy, survive(kick.spin, rates, real(1)));
  const start = { u: kick.u, spin, centred: kick.centred, timeLeft: real(1) };
  const end = events.repeat(process, "emitted {} photons", [isBusy, start], (state, turn) => {
    const frame = frameOf(context, species, state.centred, field);
    const waited = wait(state.spin, comptonRates(builder, frame), state.timeLeft, dice("waiting", turn));
    const quiet = { u: state.u, spin: waited.polarization, centred: state.centred };
    const next = builder.when(waited.happens, quiet, () => {
      const emission = drawEmission(waited.polarization, frame, waited.isAlong, dice("spectrum", turn)[0]);
      const k = state.u.scale(emission.share).named("k");
      const axis = linearAxis(k.direction(), frame.a);
      const means = [[emission.spin, frame.b], [fromFieldBasis(emission.stokes, axis), axis]] as const;
      const [spin, stokes] = outcomes(events, process, means, turn);
      emitPhoton(events, process, k, stokes, turn);
      return { u: state.u.sub(k), spin, centred: state.centred.sub(state.centred.scale(emission.share)) };
    });
    return [{ ...next, timeLeft: state.timeLeft.sub(waited.time) }, waited.happens];
  });
  return { u: end.u, spin: afterWaiting(events, process, end.spin, kick.frame.b) };
}

export interface Photon {
  readonly k: Vec3;
  readonly stokes: Vec3;
  readonly frame: LocalFrame;
}

function decay(
  events: Events,
  process: ProcessOf<"breit_wheeler">,
  { k, frame }: Photon,
  waited: Waiting,
  weight: Real,
): void {
  const stokes = toFieldBasis(waited.polarization, linearAxis(frame.n, frame.a));
  const pair = drawPair(stokes, frame, waited.isAlong, events.diceOf(process)("spectrum"));
  const means = [pair.positronSpin, pair.electronSpin].map((spin) => [fromFrame(frame, spin), frame.b] as const);
  const spins = outcomes(events, process, means);
  const momenta = [k.scale(pair.share), k.sub(k.scale(pair.share))];
  events.bearPair(process, weight, frame.n, momenta.map((u, index) => ({ u, polarization: spins[index] })));
}

/**
 * A photon's chance to decay within `timeLeft`.
 *
 * @returns The Stokes vector of what is left of it, and the share of its weight that is: 1 or 0, unless it is boosted.
 */
export function breitWheeler(
  events: Events,
  process: ProcessOf<"breit_wheeler">,
  photon: Photon,
  timeLeft: Real,
): { stokes: Vec3; left: Real } {
  const { builder, context } = events;
  const { stokes, frame } = photon;
  const weight = input("weight");
  return builder.when(frame.chi.gt(MIN_PAIR_CHI), { stokes, left: real(1) }, () => {
    events.warnAboveTables(frame.chi);
    const rates = pairRates(builder, frame, linearAxis(frame.n, frame.a));
    const words = events.diceOf(process)("waiting");
    // A photon that has given nearly all of its weight away decays whole, before that underflows.
    const boost = process.boost && weight.gt(TINY.mul(TINY.sqrt())).select(context.constants.host(process.boost), 1);
    const waited = boost
      ? waitBoosted(stokes, rates, timeLeft, boost, words)
      : { ...wait(stokes, rates, timeLeft, words), share: real(1) };
    builder.when(waited.happens, {}, () => (decay(events, process, photon, waited, weight.mul(waited.share)), {}));
    const survivor = boost ? survive(stokes, rates, timeLeft) : waited.polarization;
    return {
      stokes: afterWaiting(events, process, survivor, rates.axis),
      left: waited.happens.select(real(1).sub(waited.share), 1),
    };
  });
}
