// The order in which fields and processes act on a particle within a step, before it moves.
import { input, type Mask, mask, type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import type { Vec3 } from "../ir/vec3.ts";
import { frameOf } from "./attributes.ts";
import { betheHeitler, bremsstrahlung } from "./collisions.ts";
import type { PicContext } from "./context.ts";
import { Events, type Fate } from "./events.ts";
import type { FeltField } from "./felt_field.ts";
import { breitWheeler, compton } from "./field_processes.ts";
import { kick } from "./kick.ts";
import { conversion, photonKick } from "./own_processes.ts";
import { birefringentChange } from "./physics/birefringence.ts";
import { canLeave } from "./sides.ts";
import { INDEX } from "./units.ts";

/** The first kick lasts half a step, which puts momenta half a step behind positions. */
const DURATION: Real = INDEX.eq(0).select(0.5, 1);

export function requireFinite(context: PicContext, builder: Builder, species: number, what: string, value: Real): void {
  const { name, place } = context.setup.species[species];
  context.notices.raise(builder, value.isFinite().not(), {
    effect: "fail",
    code: "non-finite",
    message: `The ${what} of a particle of \`${name}\` is not finite`,
    help:
      "Check the fields' sizes, and that the step resolves the plasma frequency; `--precision f64` has a wider range",
    place,
  });
}

/** The time of the earliest fate, or the whole step. */
function lifetime(fates: readonly Fate[]): Real {
  return fates.reduce((least, { happens, time }) => happens.select(time.min(least), least), real(1));
}

/** Fulfils the earliest fate of what is left of a particle, and removes one that has ended. */
function settle({ builder, context, species }: Events, fates: readonly Fate[], left: Real, polarization: Vec3): Mask {
  let hasEnded = left.le(0);
  for (const fate of fates) {
    const wins = fate.happens.and(hasEnded.not()).and(fates.length > 1 ? fate.time.le(lifetime(fates)) : mask(true));
    builder.when(wins, {}, () => (fate.fulfil(input("weight").mul(left), polarization), {}));
    hasEnded = hasEnded.or(wins);
  }
  builder.emit("gone", {}, hasEnded);
  if (hasEnded.value !== 0 && canLeave(context, species)) builder.store({ ended: hasEnded.select(1, 0) });
  return hasEnded;
}

function interactPhoton(events: Events, field: FeltField): void {
  const { context, builder, species } = events;
  const { isPolarized } = context.traits[species];
  const { u: k, supplied } = photonKick(context, species, field, DURATION, builder);
  events.tally("supplied", supplied);
  const frame = frameOf(context, species, k, field);
  const pairs = context.process(species, "breit_wheeler");
  let polarization = context.polarization(species);
  if (isPolarized && context.process(species, "birefringence")) {
    if (!pairs) events.warnAboveTables(frame.chi);
    polarization = polarization.add(birefringentChange(builder, polarization, frame));
  }
  const fates = [
    ...context.processes(species, "bethe_heitler").map((process) => betheHeitler(events, process, k)),
    ...context.processes(species, "conversion").map((own) => conversion(events, own, { u: k, polarization }, field)),
  ];
  const { stokes, left } = pairs
    ? breitWheeler(events, pairs, { k, stokes: polarization, frame }, lifetime(fates))
    : { stokes: polarization, left: real(1) };
  const hasEnded = settle(events, fates, left, stokes);
  builder.store({
    ...k.entries("u"),
    ...isPolarized && stokes.entries("polarization"),
    ...pairs?.boost && { weight: hasEnded.select(0, input("weight").mul(left)) },
  });
}

function interactMassive(events: Events, field: FeltField): void {
  const { context, builder, species } = events;
  const kicked = kick(context, builder, species, field, DURATION, true);
  const emission = context.process(species, "compton");
  if (emission || kicked.readsTables) events.warnAboveTables(kicked.frame.chi);
  events.tally("supplied", kicked.supplied);
  events.tally("radiated", kicked.radiated);
  const { u, spin } = context.processes(species, "bremsstrahlung").reduce(
    (lepton, process) => bremsstrahlung(events, process, lepton),
    emission ? compton(events, emission, kicked, field) : kicked,
  );
  const fates = context.processes(species, "conversion").map((process) =>
    conversion(events, process, { u, polarization: spin }, field)
  );
  settle(events, fates, real(1), spin);
  builder.store(u.entries("u"));
  if (!context.traits[species].isPolarized) return;
  requireFinite(context, builder, species, "momentum or spin", spin.squared());
  builder.store(spin.entries("polarization"));
}

export function interact(context: PicContext, builder: Builder, species: number, field: FeltField): void {
  const act = context.traits[species].isPhoton ? interactPhoton : interactMassive;
  act(new Events(context, builder, species), field);
}
