// The rules that tie together the keys of a wave function.
import type { DiracParticle, DiracState, Grid, Vector } from "../../model/mod.ts";
import { listing } from "../../suggest.ts";
import type { Term } from "../../term.ts";

import type { CheckedBlock, Setting } from "../blocks.ts";
import type { Context } from "../context.ts";
import { Slip, slip } from "../value.ts";

const KEYS: Readonly<Record<DiracState["kind"], readonly string[]>> = {
  packet: ["width", "position", "momentum"],
  raw: ["envelope", "spinor"],
  bound: ["level"],
};

const FOUR_COMPONENTS = "Set `components = 4` in the `simulation` block";

/** What the other blocks have settled. */
export interface Surroundings {
  readonly context: Context;
  readonly grid?: Grid;
  readonly components?: number;
}

function kindOf(block: CheckedBlock): DiracState["kind"] {
  const used = Object.entries(KEYS).flatMap(([kind, keys]) => {
    const key = keys.find((key) => block.written.has(key));
    return key ? [{ kind: kind as DiracState["kind"], key }] : [];
  });
  const clash = used[1]?.key ?? (used[0]?.kind === "raw" && block.written.has("spin") ? "spin" : undefined);
  const help = "A packet takes `width`, `position`, `momentum` and `spin`; a raw state `envelope` and `spinor`; " +
    "a bound state `level` and `spin`";
  if (clash) {
    throw slip(block.written.get(clash)!, "conflicting-keys", `\`${clash}\` does not go with \`${used[0].key}\``, help);
  }
  if (used.length > 0) return used[0].kind;
  if (block.syntax.damaged) throw new Slip();
  throw slip(block.head, "missing-key", `A wave function needs ${listing(["width", "envelope", "level"])}`, help);
}

function requireZero(context: Context, term: Term, { span }: Setting<"vector">, message: string, help: string): void {
  const { terms } = context;
  context.require(terms.apply("eq", term, terms.zero), term, span, { code: "out-of-range", message, help });
}

function readSpin({ context, components }: Surroundings, block: CheckedBlock): Vector | undefined {
  const spin = block.get("spin", "vector");
  if (spin === undefined) return undefined;
  const { terms } = context;
  const length = context.algebra.length(spin.value);
  context.require(terms.apply("le", terms.constant(0.99), length), length, spin.span, {
    code: "out-of-range",
    message: "One wave function is fully polarized, but the length of `spin` is {}",
    help: "Give a direction, such as `[0, 0, 1]`",
  });
  if (components !== 2) return spin.value;
  context.require(terms.apply("le", length, spin.value[2]), length, spin.span, {
    code: "needs-four-components",
    message: "With two components, the spin can only point along +z",
    help: FOUR_COMPONENTS,
  });
  return spin.value;
}

function readPacket(around: Surroundings, block: CheckedBlock): DiracState {
  const { context, grid, components } = around;
  const { terms } = context;
  const [position, momentum] = ["position", "momentum"].map((key) => block.get(key, "vector"));
  const width = block.get("width", "number");
  if (block.lacks("width")) throw slip(block.head, "missing-key", "A packet needs `width`", "Add one: `width = 5 l_C`");
  if (momentum && components === 2) {
    const message = "With two components, `momentum` can have no z part, but that is {}";
    requireZero(context, momentum.value[2], momentum, message, FOUR_COMPONENTS);
  }
  const zero: Vector = [terms.zero, terms.zero, terms.zero];
  for (const [k, at] of grid && (position || block.lacks("position")) ? (position?.value ?? zero).entries() : []) {
    const [axis, name] = [grid!.axes[k], "xyz"[k]];
    if (axis) {
      const isInside = terms.apply("and", terms.apply("le", axis.low, at), terms.apply("le", at, axis.high));
      context.require(isInside, at, position?.span ?? block.head, {
        code: "out-of-range",
        message: `The packet must start within the grid, but its ${name} is {}`,
        help: "Set `position`, or widen the grid",
      });
    } else if (position) {
      requireZero(context, at, position, `The grid has no ${name} axis, but the packet's ${name} is {}`, "Write 0");
    }
  }
  if (width === undefined) throw new Slip();
  return {
    kind: "packet",
    position: position?.value ?? zero,
    width: width.value,
    momentum: momentum?.value ?? zero,
    spin: readSpin(around, block),
  };
}

function readRaw({ context: { terms }, components }: Surroundings, block: CheckedBlock): DiracState {
  const one = { re: terms.one, im: terms.zero };
  const spinor = block.get("spinor", "complex");
  if (spinor && spinor.value.length !== (components ?? spinor.value.length)) {
    const message = `\`spinor\` needs ${components} components here, but has ${spinor.value.length}`;
    throw slip(spinor.span, "wrong-type", message, "Give 2 or 4, as `components` says. A 3D grid needs 4");
  }
  return { kind: "raw", envelope: block.get("envelope", "complex")?.value[0] ?? one, spinor: spinor?.value ?? [one] };
}

function readBound(around: Surroundings, block: CheckedBlock): DiracState {
  const level = block.get("level", "number");
  if (level === undefined) throw new Slip();
  around.context.bounded("`level`", level.value, level.span, "nonnegative");
  return { kind: "bound", level, spin: readSpin(around, block) };
}

export function readParticle(around: Surroundings, block: CheckedBlock): DiracParticle {
  const read = { packet: readPacket, raw: readRaw, bound: readBound }[kindOf(block)];
  return {
    name: block.syntax.name?.name ?? "",
    place: around.context.report.place(block.head),
    charge: block.kind === "electron" ? -1 : 1,
    state: read(around, block),
  };
}

/** Slips if two components cannot feel `A`. */
export function requirePlanar({ components }: Surroundings, A: Setting<"vector"> | undefined): void {
  if (components !== 2 || A === undefined || A.value[2].value === 0) return;
  throw slip(A.span, "needs-four-components", "With two components, `A` can have no z part", FOUR_COMPONENTS);
}
