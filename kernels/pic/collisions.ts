// Emission and decay in matter, within one step. Both are sampled by thinning: trials come at a rate that bounds the true
// one, and each is accepted with the ratio of the two.
import { type ProcessOf, SI } from "../../dsl/mod.ts";
import { input, type Mask, mask, type Real, real } from "../ir/expr.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { exponential, uniform } from "../math/random.ts";
import { Scaled } from "../script/scaled.ts";
import { velocityOf } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import type { Events, Fate } from "./events.ts";
import { describePoint } from "./felt_field.ts";
import { gridInputName } from "./kernels.ts";
import { kineticEnergy, lorentzFactor, momentumOf } from "./physics/kinematics.ts";
import { braking, CROSS_SECTION_UNIT, fullScreening, splitting } from "./physics/screening.ts";
import { DENSITY_UNIT, ENERGY_UNIT, STEP } from "./units.ts";

type Collision = ProcessOf<"bremsstrahlung" | "bethe_heitler">;

/** Interpolated between the nodes of the particle's cell. */
function ionDensity(context: PicContext, target: number): Scaled {
  const array = `moment.${context.ionTargets.indexOf(target)}`;
  const between = (shift: readonly number[], axis: number): Real => {
    if (axis === context.geometry.dimensions) return input(gridInputName(array, shift));
    const [low, high] = [0, 1].map((side) => between(shift.with(axis, side), axis + 1));
    return low.add(high.sub(low).mul(input(`offset.${AXES[axis]}`).add(0.5)));
  };
  return Scaled.of(between([0, 0, 0], 0), DENSITY_UNIT);
}

/** The target's atomic number, and the trials in a step of light for a cross section of Φ1(0). */
function targetOf(events: Events, process: Collision, velocity: Vec3): { Z: Real; depth: Real } {
  const { context, builder } = events;
  const { setup, geometry, constants } = context;
  const atoms = setup.atoms[process.target - setup.species.length];
  const Z = constants.host((atoms ?? setup.species[process.target]).atomicNumber!);
  const unit = fullScreening(Z).mul(STEP).mul(CROSS_SECTION_UNIT * SI.c).inverse();
  if (atoms === undefined) return { Z, depth: ionDensity(context, process.target).over(unit) };

  // At a random point of the step, so that edges and layers thinner than a step count as they should on average.
  const [where] = events.diceOf(process)("waiting");
  const { point } = geometry.move(geometry.storedPoint(), velocity.scale(uniform(where)));
  const density = context.at(point).value(atoms.density.value);
  const depth = density.over(unit).named("depth");
  const [place, figures] = describePoint(context, point, 1);
  context.notices.raise(builder, depth.ge(0).and(depth.isFinite()).not().and(velocity.squared().isFinite()), {
    effect: "fail",
    code: "out-of-range",
    message: `The \`density\` of \`${atoms.name}\` must be finite and 0 or more, but is {0} at ${place}`,
    help: "Bound its formula, say with `max(..., 0)`",
    place: atoms.density.place,
  }, [[density, "m^-3"], ...figures]);
  return { Z, depth };
}

/** The wait for the next trial, and whether it ends within `timeLeft`. */
function nextTrial(rate: Real, timeLeft: Real, depth: Real): { isDue: Mask; timeLeft: Real } {
  const isDue = depth.lt(rate.mul(timeLeft));
  return { isDue, timeLeft: isDue.select(timeLeft.sub(depth.div(rate)), timeLeft) };
}

/** Any number of emissions in one step. The lepton pays the photon's energy, and the atom takes up momentum. */
export function bremsstrahlung(
  events: Events,
  process: ProcessOf<"bremsstrahlung">,
  lepton: { u: Vec3; spin: Vec3 },
): { u: Vec3; spin: Vec3 } {
  const { context, builder, species } = events;
  const dice = events.diceOf(process);
  const { Z, depth } = targetOf(events, process, velocityOf(context, species, lepton.u));
  const least = context.constants.host(process.minEnergy).div(ENERGY_UNIT);
  const spanOf = (u: Vec3): Real => kineticEnergy(u).div(least).max(1).log();
  const rateOf = (u: Vec3): Real => depth.mul(2).mul(spanOf(u)).mul(u.norm().div(lorentzFactor(u)));
  const start = { u: lepton.u, spin: lepton.spin };
  return builder.when(depth.gt(0).and(depth.isFinite()), start, () => {
    const isBusy = uniform(dice("waiting")[1]).lt(rateOf(lepton.u));
    return events.repeat(process, "met {} atoms", [isBusy, { ...start, timeLeft: real(1) }], (state, turn) => {
      const { u, spin } = state;
      const { isDue, timeLeft } = nextTrial(rateOf(u), state.timeLeft, exponential(dice("waiting", turn)[1]));
      const [spectrum, trial] = dice("spectrum", turn).map(uniform);
      const k = spanOf(u).mul(spectrum).exp().mul(least).min(kineticEnergy(u)).named("k");
      const kept = kineticEnergy(u).sub(k);
      const { weight, across, along, circular } = braking(Z, k, kept.add(1));
      const next = builder.when(isDue.and(trial.mul(fullScreening(Z).mul(2)).lt(weight)), { u, spin }, () => {
        const n = u.direction();
        const helicity = spin.dot(n);
        events.bear({
          species: process.photons,
          id: dice("child", turn),
          u: n.scale(k),
          polarization: new Vec3([0, helicity.mul(circular), 0]),
          weight: input("weight"),
        });
        return { u: n.scale(momentumOf(kept)), spin: spin.scale(across).add(n.scale(helicity.mul(along.sub(across)))) };
      });
      return [{ ...next, timeLeft }, isDue];
    });
  });
}

/** When in the step, if at all, the photon `k` would turn into a pair. */
export function betheHeitler(events: Events, process: ProcessOf<"bethe_heitler">, k: Vec3): Fate {
  const dice = events.diceOf(process);
  const n = k.direction();
  const { Z, depth } = targetOf(events, process, n);
  const spare = k.norm().sub(2).max(0);
  const rate = depth.mul(spare).div(spare.add(2));
  const kineticEnergies = (share: Real): Real[] => [spare.mul(share), spare.sub(spare.mul(share))];
  const splitAt = (share: Real): ReturnType<typeof splitting> => {
    const [positron, electron] = kineticEnergies(share);
    return splitting(Z, positron.add(1), electron.add(1));
  };
  const isBusy = uniform(dice("waiting")[1]).lt(rate).and(rate.isFinite());
  const start = { happens: mask(false), share: real(0), timeLeft: real(1) };
  const end = events.repeat(process, "met {} atoms", [isBusy, start], (state, turn) => {
    const { isDue, timeLeft } = nextTrial(rate, state.timeLeft, exponential(dice("waiting", turn)[1]));
    const [share, trial] = dice("spectrum", turn).map(uniform);
    const happens = isDue.and(trial.mul(fullScreening(Z)).lt(splitAt(share).weight));
    return [{ happens, share, timeLeft }, isDue.and(happens.not())];
  });
  return {
    happens: end.happens,
    time: real(1).sub(end.timeLeft),
    fulfil(weight, stokes): void {
      const { helicities } = splitAt(end.share);
      const leptons = kineticEnergies(end.share).map((energy, index) => ({
        u: n.scale(momentumOf(energy)),
        polarization: n.scale(helicities[index].mul(stokes.parts[1])),
      }));
      events.bearPair(process, weight, n, leptons);
    },
  };
}
