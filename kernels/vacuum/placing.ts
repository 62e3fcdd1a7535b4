// Puts the script's fields on the grid: at the start, through absorbing sides, and ahead of a moving window.
import { SI } from "../../dsl/mod.ts";
import { setVariable } from "../../runtime/program/vacuum_plan.ts";
import { argument, type ArrayKernels, intArgument } from "../arrays/kernels.ts";
import { host, type Int, mask, type Real, real, sum } from "../ir/expr.ts";
import { Builder, type Routine } from "../ir/routine.ts";
import { AXES } from "../ir/vec3.ts";
import { cutTail } from "../math/tails.ts";
import { TIME } from "../script/compilation.ts";
import { UNIT, type VacuumContext } from "./context.ts";
import { Field } from "./field.ts";
import { Lattice } from "./lattice.ts";
import type { Source } from "./sources.ts";

/** A source at a node, or 0 if it is not in the launch's `set`. */
function sourceAt(context: VacuumContext, source: Source, node: readonly Int[], time: Real): Field {
  const field = source.at(context.grid.position(node), time, UNIT);
  if (!context.splitsWeak) return field;
  return field.scale(host(setVariable(context.sources.indexOf(source))).eq(argument("set")).select(1, 0));
}

function lasersAt(context: VacuumContext, node: readonly Int[], time: Real): Field {
  return Field.sum(context.sources.flatMap((source) => source.laser ? [sourceAt(context, source, node, time)] : []));
}

/** A formula need not be finite beyond the script's grid, where it then counts as 0. */
function checkedAt(context: VacuumContext, builder: Builder, source: Source, node: readonly Int[]): Field {
  const { grid, notices } = context;
  const field = sourceAt(context, source, node, real(0));
  const isFinite = sum(field.parts).isFinite();
  const isInside = node.reduce(
    (is, at, k) => is.and(at.lt(0).not()).and(at.lt(grid.axes[k].cells.toInt())),
    mask(true),
  );
  notices.raise(builder, isInside.and(isFinite.not()), {
    effect: "fail",
    code: "non-finite",
    message: `The field \`${source.name}\` is not finite at ${node.map((_, k) => `${AXES[k]} = {${k}}`).join(", ")}`,
    help: "Its formula may divide by 0 there, take a root of a negative number, or overflow",
    place: source.place,
  }, grid.position(node).slice(0, node.length).map((at) => [at, "m"]));
  return field.map((part) => isFinite.select(part, 0));
}

function place(context: VacuumContext): Routine {
  const { storage, sources } = context;
  return Builder.build((builder) => {
    const { node, offset } = storage.site();
    const field = Field.sum(sources.map((source) => checkedAt(context, builder, source, node)));
    const fade = storage instanceof Lattice ? storage.fade(node).value : 1;
    storage.save(builder, intArgument("at").add(offset), field.scale(fade).map(cutTail));
  });
}

/**
 * Feeds the lasers u into the layers for a `length` of ct, at `ahead` past the start of the step. With the source
 * σχu − (∇χ × B, −∇χ × E), the field χu solves the damped equations, so the layers absorb only what differs from it.
 */
function inject(context: VacuumContext, lattice: Lattice): Routine {
  return Builder.build((builder) => {
    const { node, offset } = lattice.site();
    const absorption = lattice.absorption(node, argument("length"));
    const address = intArgument("at").add(offset);
    const feed = builder.when(absorption.gt(0), { ...Field.ZERO }, () => {
      const lasers = lasersAt(context, node, TIME.add(argument("ahead").div(SI.c)));
      const { value, gradient } = lattice.fade(node, argument("length"));
      return { ...lasers.scale(absorption.mul(value)).add(lasers.curls(gradient.scale(-1))) };
    });
    lattice.save(builder, address, lattice.load(builder, address).add(new Field(feed.E, feed.B)));
  });
}

/** Copies a set `cells` towards lower x. Where the layers now lie elsewhere, `lit` makes χu of the lasers follow. */
function shift(context: VacuumContext, lattice: Lattice): Routine {
  return Builder.build((builder) => {
    const { node, offset } = lattice.site();
    const cells = intArgument("cells");
    const isKept = node[0].add(lattice.layer(0).toInt()).add(cells).lt(lattice.count(0));
    const moved = lattice.load(builder, intArgument("from").add(offset).add(cells));
    const change = lattice.fade(node).value.sub(lattice.fade(node.with(0, node[0].add(cells))).value).mul(
      argument("lit"),
    );
    const feed = builder.when(change.eq(0).not(), { ...Field.ZERO }, () => ({
      ...lasersAt(context, node, TIME).scale(change),
    }));
    const field = moved.map((part) => isKept.select(part, 0)).add(new Field(feed.E, feed.B));
    lattice.save(builder, intArgument("to").add(offset), field);
  });
}

export function placingKernels(context: VacuumContext): ArrayKernels {
  const { storage, setup: { grid, lasers } } = context;
  const isOpen = grid.axes.some(({ boundary }) => boundary === "absorbing");
  return {
    place: place(context),
    ...isOpen && lasers.length > 0 && { inject: inject(context, storage as Lattice) },
    ...grid.window && { shift: shift(context, storage as Lattice) },
  };
}
