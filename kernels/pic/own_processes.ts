// The processes that a script writes itself: forces and conversions.
import type { ProcessOf } from "../../dsl/mod.ts";
import { REST_MOMENTUM } from "../../math/constants.ts";
import { mask, type Real, real, TINY } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { exponential, uniform } from "../math/random.ts";
import { attributeTranslator, kineticEnergyAt, velocityOf } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import type { Events, Fate } from "./events.ts";
import type { Field } from "./physics/kinematics.ts";
import { STEP, TIME } from "./units.ts";

interface Push {
  readonly field: Field;
  /** In steps. */
  readonly duration: Real;
  /** The whole change of momentum, given half of the forces' impulse. */
  readonly pushWith: (own: Vec3) => Vec3;
}

/**
 * Half the impulse of the script's forces. They are taken at the middle of a trial push, which makes a force that depends
 * on the momentum right to second order.
 *
 * @param builder Where to report a force that is not finite, if anywhere.
 */
export function ownImpulse(context: PicContext, species: number, push: Push, builder?: Builder): Vec3 {
  const forces = context.processes(species, "force");
  if (forces.length === 0) return Vec3.ZERO;
  const { field: { E, B }, duration, pushWith } = push;
  const unit = context.traits[species].mass.mul(REST_MOMENTUM).div(STEP);
  const state = { point: context.geometry.storedPoint(), polarization: context.polarization(species), E, B };
  const impulsesAt = (u: Vec3): Vec3[] => {
    const translator = attributeTranslator(context, species, { ...state, u });
    return forces.map(({ force }) =>
      new Vec3(force.value.map((term) => translator.value(term).over(unit))).scale(duration.mul(0.5))
    );
  };
  const total = (impulses: readonly Vec3[]): Vec3 => impulses.reduce((a, b) => a.add(b));
  const u = Vec3.input("u");
  const trials = impulsesAt(u);
  for (const [k, trial] of builder ? trials.entries() : []) {
    context.notices.raise(builder!, trial.dot(new Vec3([1, 1, 1])).isFinite().not(), {
      effect: "fail",
      code: "non-finite",
      message: `The \`force\` on a particle of \`${context.setup.species[species].name}\` is not finite`,
      help: "Look in its formula for a division by 0, a root of a negative number, or an overflow",
      place: forces[k].force.place,
    });
  }
  return total(impulsesAt(u.add(pushWith(total(trials)).scale(0.5)))).named("own");
}

/** What the script's forces do to a photon: its momentum, and their work in m_e c². */
export function photonKick(
  context: PicContext,
  species: number,
  field: Field,
  duration: Real,
  builder?: Builder,
): { u: Vec3; supplied: Real } {
  const pushWith = (own: Vec3): Vec3 => own.add(own);
  const change = pushWith(ownImpulse(context, species, { field, duration, pushWith }, builder));
  const [before, u] = [Vec3.input("u"), Vec3.input("u").add(change)];
  return { u, supplied: change.dot(before.add(u)).div(before.norm().add(u.norm()).max(TINY)) };
}

/**
 * When in the step, if at all, a particle would be converted. The rate is taken at the middle of its move. Its successor
 * takes over where that move ends, with the same momentum, so that no charge jumps.
 */
export function conversion(
  events: Events,
  process: ProcessOf<"conversion">,
  { u, polarization }: { u: Vec3; polarization: Vec3 },
  { E, B }: Field,
): Fate {
  const { context, builder, species } = events;
  const { geometry, traits, setup } = context;
  const velocity = velocityOf(context, species, u);
  const { point } = geometry.move(geometry.storedPoint(), velocity.scale(0.5));
  const state = { point, u, polarization, E, B, time: TIME.add(STEP.mul(0.5)) };
  const perSecond = attributeTranslator(context, species, state).value(process.rate.value);
  const rate = perSecond.over(STEP.inverse()).named("rate");
  context.notices.raise(builder, rate.ge(0).not().and(u.squared().isFinite()), {
    effect: "fail",
    code: "out-of-range",
    message: `The \`rate\` for a particle of \`${setup.species[species].name}\` must be 0 or more, but is {0}`,
    help: "Bound its formula, say with `max(..., 0)`",
    place: process.rate.place,
  }, [[perSecond, "s^-1"]]);

  const dice = events.diceOf(process);
  const [word] = dice("waiting");
  // A particle at rest cannot hand its momentum on to a photon.
  const { into } = process;
  const hasDirection = into !== undefined && traits[into].isPhoton ? u.norm().gt(TINY) : mask(true);
  const { time } = builder.when(uniform(word).lt(rate), { time: real(1) }, () => ({
    time: exponential(word).div(rate),
  }));
  return {
    happens: time.lt(1),
    time,
    fulfil(weight, polarization): void {
      let gain = kineticEnergyAt(context, species, u).neg();
      if (into !== undefined) {
        const after = u.scale(traits[species].mass.div(traits[into].mass));
        const kept = traits[into].isPhoton === traits[species].isPhoton ? polarization : Vec3.ZERO;
        events.bear({ species: into, id: dice("child"), u: after, polarization: kept, weight, velocity }, hasDirection);
        gain = gain.add(kineticEnergyAt(context, into, after));
      }
      events.tally("supplied", gain, mask(true), weight);
    },
  };
}
