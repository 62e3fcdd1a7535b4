// One step of a particle, and how it is seen between steps.
//
// Positions live on whole time levels, and momenta and spins half a step behind. The first kick lasts half a step, which
// starts that lag; an observation gives a copy of each particle the missing half kick.
import { input, intInput, mask, real } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { kineticEnergyAt, velocityOf } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import { Events } from "./events.ts";
import { type FeltField, feltField } from "./felt_field.ts";
import { interact, requireFinite } from "./interactions.ts";
import type { Current } from "./kernels.ts";
import { kick } from "./kick.ts";
import { photonKick } from "./own_processes.ts";
import { passage, sweep } from "./physics/shape.ts";
import { fly } from "./sides.ts";
import { INDEX } from "./units.ts";

/** @param mayHaveEnded Whether an earlier routine stores `ended`. */
function move(context: PicContext, builder: Builder, species: number, mayHaveEnded: boolean): void {
  const { geometry } = context;
  const u = Vec3.input("u");
  const from = geometry.storedPoint();
  const velocity = context.setup.species[species].mobile ? velocityOf(context, species, u) : Vec3.ZERO;
  const { point, jumps, hasLeft, u: after, mirrored } = fly(
    context,
    species,
    u,
    velocity,
    context.polarization(species),
  );
  builder.when(hasLeft.and(mayHaveEnded ? input("ended").eq(0) : mask(true)), {}, () => {
    new Events(context, builder, species).tally("supplied", kineticEnergyAt(context, species, u).neg());
    builder.emit("gone");
    return {};
  });
  if (!context.traits[species].isPhoton) requireFinite(context, builder, species, "momentum", u.squared());
  const { charge, hasCharge } = context.traits[species];
  if (hasCharge) builder.store({ density: input("weight").mul(charge.mul(geometry.densityPerWeight)) });
  for (const [k, axis] of hasCharge ? AXES.entries() : []) {
    if (k >= geometry.dimensions) builder.store({ [`velocity.${axis}`]: velocity.parts[k] });
    else {
      const { cell, offset } = from.axes[k]!;
      const way = passage(offset, point.axes[k]!.offset, jumps[k]!);
      builder.store({
        [`passage.cell.${axis}`]: cell.add(way.cell),
        [`passage.before.${axis}`]: way.before,
        [`passage.after.${axis}`]: way.after,
      });
    }
  }
  builder.store({ ...geometry.columns(point), ...after.entries("u"), ...mirrored?.entries("polarization") });
}

export function stepRoutines(context: PicContext, species: number): Routine[] {
  const { isPhoton, isBallistic } = context.traits[species];
  const { mobile } = context.setup.species[species];
  // A window leaves even frozen particles behind.
  if (isBallistic || !(mobile || context.setup.grid?.window)) return [];
  const routines: Routine[] = [];
  const isActedOn = context.setup.processes.some(({ kind, on }) => kind !== "merging" && on.includes(species));
  if (mobile && (!isPhoton || isActedOn)) {
    let field: FeltField;
    routines.push(
      Builder.build((builder) => field = feltField(context, builder, context.geometry.storedPoint(), true)),
    );
    routines.push(Builder.build((builder) => interact(context, builder, species, field)));
  }
  const mayHaveEnded = routines.flat().some((statement) => statement.kind === "store" && statement.name === "ended");
  routines.push(Builder.build((builder) => move(context, builder, species, mayHaveEnded)));
  return routines.filter((routine) => routine.length > 0);
}

export function currentOf(context: PicContext, species: number): Current | undefined {
  if (!context.traits[species].hasCharge || !context.setup.species[species].mobile) return undefined;
  const { gridAxes } = context.geometry;
  const density = input("density");
  const sweeps = gridAxes.map(({ courant }, k) => {
    const [before, after] = ["before", "after"].map((end) => input(`passage.${end}.${AXES[k]}`));
    return sweep({ cell: intInput(`passage.cell.${AXES[k]}`), before, after }, density.div(courant));
  });
  return {
    sweeps,
    drifts: AXES.map((axis, k) => k < gridAxes.length ? undefined : density.mul(input(`velocity.${axis}`))),
  };
}

/** Stores `now.offset`, `now.u`, `now.polarization`, `now.E` and `now.B`, and what the half kick would add to the tallies. */
export function observeRoutines(context: PicContext, species: number): Routine[] {
  const { geometry } = context;
  const { isPhoton, isBallistic } = context.traits[species];
  const u = Vec3.input("u");
  const flight = isBallistic
    ? u.direction().scale(INDEX.toInt().sub(context.history(species, "birth")).toReal())
    : Vec3.ZERO;
  const locate = Builder.build((builder) => {
    for (const [k, at] of geometry.storedPoint().axes.entries()) {
      if (at) {
        builder.store({ [`now.offset.${AXES[k]}`]: at.offset.add(flight.parts[k].mul(geometry.axes[k].courant)) });
      }
    }
  });
  let field: FeltField;
  const feel = Builder.build((builder) =>
    field = feltField(context, builder, geometry.storedPoint("now.offset"), false)
  );
  const synchronize = Builder.build((builder) => {
    const still = { u, spin: context.polarization(species), supplied: real(0), radiated: real(0) };
    const duration = INDEX.eq(0).select(0, 0.5);
    const now = !context.setup.species[species].mobile
      ? still
      : isPhoton
      ? { ...still, ...photonKick(context, species, field, duration) }
      : kick(context, builder, species, field, duration);
    builder.store({
      ...now.u.entries("now.u"),
      ...now.spin.entries("now.polarization"),
      ...field.E.entries("now.E"),
      ...field.B.entries("now.B"),
      "now.supplied": now.supplied,
      "now.radiated": now.radiated,
    });
  });
  return [locate, feel, synchronize];
}
