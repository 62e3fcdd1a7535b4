// The rules that tie a laser's keys together.
import type { Laser, Vector } from "../model/mod.ts";
import type { Term } from "../term.ts";
import type { CheckedBlock } from "./blocks.ts";
import type { Context } from "./context.ts";
import { Slip, slip } from "./value.ts";

const STRENGTHS = ["a0", "intensity", "amplitude"] as const;

/** The squared sine of the least angle between `polarization` and `direction`. */
const LEAST_ACROSS = 1e-12;

function dot({ terms }: Context, a: Vector, b: Vector): Term {
  return a.reduce((total, part, k) => terms.apply("add", total, terms.apply("mul", part, b[k])), terms.constant(0));
}

function readStrength(block: CheckedBlock): Laser["strength"] {
  const [kind, other] = STRENGTHS.filter((key) => block.written.has(key));
  if (other) {
    const message = `\`${kind}\` and \`${other}\` both give the laser's strength`;
    throw slip(block.written.get(other)!, "conflicting-keys", message, "Remove one of the two");
  }
  if (STRENGTHS.every((key) => block.lacks(key))) {
    throw slip(block.head, "missing-key", "A laser needs `a0`, `intensity` or `amplitude`", "Add one: `a0 = 10`");
  }
  const setting = block.get(kind, "number");
  if (!setting) throw new Slip();
  return { kind, value: setting.value };
}

function readDirection(context: Context, block: CheckedBlock): Vector {
  const { terms, gridAxes } = context;
  const direction = block.get("direction", "vector");
  if (!direction) {
    if (!block.lacks("direction")) throw new Slip();
    return [terms.one, terms.zero, terms.zero];
  }
  const squared = dot(context, direction.value, direction.value);
  context.require(terms.apply("lt", terms.zero, squared), squared, direction.span, {
    code: "out-of-range",
    message: "`direction` must not be 0",
    help: "Give one such as `[1, 0, 0]`",
  });
  const [x, y, z] = direction.value.map((part, axis) => {
    if (axis < (gridAxes || 3)) return part;
    // An angle of 180 deg leaves a sine of 1e-16.
    const isFlat = terms.apply(
      "le",
      terms.apply("mul", part, part),
      terms.apply("mul", squared, terms.constant(1e-24)),
    );
    context.require(isFlat, part, direction.span, {
      code: "out-of-range",
      message: `A laser on a ${gridAxes}D grid cannot travel along ${
        "xyz"[axis]
      }, but that part of \`direction\` is {}`,
      help: "Make it 0, or give the grid that axis",
    });
    return terms.zero;
  });
  return [x, y, z];
}

function readPolarization(context: Context, block: CheckedBlock, direction: Vector): Vector | undefined {
  const { terms } = context;
  const polarization = block.get("polarization", "vector");
  if (!polarization) return undefined;
  const { value, span } = polarization;
  const along = dot(context, value, direction);
  const sizes = terms.apply("mul", dot(context, value, value), dot(context, direction, direction));
  const most = terms.apply("mul", sizes, terms.constant(1 - LEAST_ACROSS));
  context.require(terms.apply("lt", terms.apply("mul", along, along), most), along, span, {
    code: "out-of-range",
    message: "`polarization` must have a part across `direction`",
    help: "Light is transverse: for a laser along x, write `[0, 1, 0]` or `[0, 0, 1]`",
  });
  return value;
}

function readWaist(context: Context, block: CheckedBlock, wavelength: Term): Term | undefined {
  const { terms } = context;
  const waist = block.get("waist", "number");
  if (!waist) return undefined;
  if (context.gridAxes === 1) {
    const help = "Remove it for a plane wave, or give the grid a `y` axis";
    throw slip(block.written.get("waist")!, "needs-grid", "A laser on a 1D grid cannot have a `waist`", help);
  }
  const isWide = terms.apply("le", wavelength, terms.apply("add", waist.value, waist.value));
  context.require(isWide, waist.value, waist.span, {
    code: "out-of-range",
    message: "`waist` must be half a wavelength or more, but is {}",
    help: "No beam can be focused so tightly; widen it",
  });
  return waist.value;
}

function readPulse(block: CheckedBlock): Laser["pulse"] {
  if (block.written.has("envelope") && block.lacks("duration")) {
    const help = "Add one such as `duration = 30 fs`";
    throw slip(block.written.get("envelope")!, "missing-key", "An `envelope` needs a `duration`", help);
  }
  const duration = block.get("duration", "number")?.value;
  return duration && { duration, envelope: block.word("envelope") ?? "gaussian" };
}

/** Read the grid first: its axes decide where a laser can go, and how it is focused. */
export function readLaser(context: Context, block: CheckedBlock): Laser {
  const { terms } = context;
  const number = (key: string): Term | undefined => block.get(key, "number")?.value;
  const strength = readStrength(block);
  const wavelength = number("wavelength");
  if (!wavelength) throw new Slip();
  const ellipticity = block.get("ellipticity", "number");
  if (ellipticity) {
    const { value, span } = ellipticity;
    context.require(terms.apply("le", terms.apply("abs", value), terms.one), value, span, {
      code: "out-of-range",
      message: "`ellipticity` is the minor over the major axis, so it must lie in −1..1, but is {}",
      help: "Give its inverse, and turn `polarization` by 90 deg",
    });
  }
  const direction = readDirection(context, block);
  return {
    name: block.syntax.name!.name,
    place: context.report.place(block.head),
    strength,
    wavelength,
    pulse: readPulse(block),
    waist: readWaist(context, block, wavelength),
    direction,
    polarization: readPolarization(context, block, direction),
    ellipticity: ellipticity?.value ?? terms.zero,
    phase: number("phase") ?? terms.zero,
    focus: block.get("focus", "vector")?.value ?? [terms.zero, terms.zero, terms.zero],
    peakTime: number("peak_time") ?? terms.zero,
  };
}
