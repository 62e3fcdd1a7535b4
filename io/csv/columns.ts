// What the headings of a particle table mean, in any letter case.
import { ELECTRON_MASS, ELEMENTARY_CHARGE, LIGHT_SPEED } from "../../runtime/constants.ts";
import type { ParticleRequest } from "../../runtime/outputs/dumps.ts";
import { FormatError } from "../errors.ts";

type Quantity = "length" | "momentum" | "time" | "weight" | "number";
export type Attribute = "position" | "momentum" | "spin" | "stokes" | "weight" | "id" | "generation" | "birthTime";

export interface Meaning {
  readonly attribute: Attribute;
  readonly component: number;
  readonly quantity: Quantity;
  /** It is a momentum over the particle's own mass times c. */
  readonly isReduced?: boolean;
}

export interface Heading extends Meaning {
  readonly text: string;
  readonly unit: string;
}

function meanings(names: readonly string[], meaning: Meaning): [string, Meaning][] {
  return names.map((name) => [name, meaning]);
}

const MEANINGS: ReadonlyMap<string, Meaning> = new Map([
  ...["x", "y", "z"].flatMap((axis, component) => [
    ...meanings([axis, `position${axis}`, `pos${axis}`], { attribute: "position", component, quantity: "length" }),
    ...meanings([`p${axis}`, `momentum${axis}`], { attribute: "momentum", component, quantity: "momentum" }),
    ...meanings([`u${axis}`], { attribute: "momentum", component, quantity: "number", isReduced: true }),
    ...meanings([`s${axis}`, `spin${axis}`], { attribute: "spin", component, quantity: "number" }),
    ...meanings(["xi", "ξ", "s", "stokes"].map((stem) => stem + (component + 1)).concat(`stokes${axis}`), {
      attribute: "stokes",
      component,
      quantity: "number",
    }),
  ]),
  ...meanings(["weight", "weighting", "weights", "w"], { attribute: "weight", component: 0, quantity: "weight" }),
  ...meanings(["id"], { attribute: "id", component: 0, quantity: "number" }),
  ...meanings(["generation"], { attribute: "generation", component: 0, quantity: "number" }),
  ...meanings(["birthtime"], { attribute: "birthTime", component: 0, quantity: "time" }),
]);

function prefixed(unit: string, size: number, prefixes: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(prefixes).map(([prefix, factor]) => [prefix + unit, factor * size]));
}

const SMALL = { "": 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 };
const LARGE = { "": 1, k: 1e3, m: 1e6, g: 1e9, t: 1e12 };
const PURE = { "": 1, "1": 1, "-": 1, "%": 0.01 };

/** Sizes in SI, by a unit's letters in lower case. Each quantity has only the prefixes that leave no doubt that way. */
const UNITS: Readonly<Record<Quantity, Readonly<Record<string, number>>>> = {
  length: { "": 1, ...prefixed("m", 1, { ...SMALL, c: 1e-2, k: 1e3 }), micron: 1e-6, microns: 1e-6, å: 1e-10 },
  time: { "": 1, ...prefixed("s", 1, { ...SMALL, a: 1e-18, z: 1e-21 }) },
  momentum: {
    "": 1,
    "kgm/s": 1,
    "kgms-1": 1,
    ns: 1,
    mc: ELECTRON_MASS * LIGHT_SPEED,
    mec: ELECTRON_MASS * LIGHT_SPEED,
    ...prefixed("ev/c", ELEMENTARY_CHARGE / LIGHT_SPEED, LARGE),
    ...prefixed("ev", ELEMENTARY_CHARGE / LIGHT_SPEED, LARGE),
  },
  weight: { "": 1, "1": 1, "-": 1 },
  number: PURE,
};

/** A weight's units without a grid, and on one of 1, 2 and 3 axes. */
const WEIGHT_UNITS = [[], ["m-2", "1/m2", "/m2"], ["m-1", "1/m", "/m"], []];

const EXAMPLES: Readonly<Record<Quantity, string>> = {
  length: "Use m, cm, mm, um, nm, pm or fm",
  time: "Use s, ms, us, ns, ps, fs or as",
  momentum: "Use kg m/s, eV/c, keV/c, MeV/c, GeV/c, TeV/c or mc",
  weight: "A weight is a pure number; on a 1D grid it is in m^-2, and on a 2D grid in m^-1",
  number: "This is a pure number: leave the unit out",
};

/** The search for a name and a unit takes a time that grows as the square of this. */
const MAX_HEADING = 100;

function meaningOf(name: string): Meaning | undefined {
  return MEANINGS.get(name.toLowerCase().replace(/[\s_.-]/g, ""));
}

/** @returns Nothing for a column that is not an attribute of a particle. */
export function readHeading(cell: string): Heading | undefined {
  const text = cell.normalize("NFKC").replace(/\p{Cf}/gu, "").replace(/\s+/g, " ").replace(/^ ?[#%]/, "").trim();
  if (text.length > MAX_HEADING) return undefined;
  const whole = meaningOf(text);
  if (whole) return { ...whole, text, unit: "" };
  for (const form of [/^(.+?) ?[([](.*)[)\]]$/, /^(.+?)(?: in | ?\/ ?)(.+)$/i]) {
    const [, name = "", unit] = form.exec(text) ?? [];
    const meaning = meaningOf(name);
    if (meaning) return { ...meaning, text, unit: unit.trim() };
  }
  // `x_um` has a unit, but `x_old` is another column.
  for (const { index } of text.matchAll(/[_ ,]/g)) {
    const [meaning, unit] = [meaningOf(text.slice(0, index)), text.slice(index + 1).trim().replace(/_c$/i, "/c")];
    if (meaning && Object.hasOwn(UNITS[meaning.quantity], lettersOf(unit))) return { ...meaning, text, unit };
  }
}

function lettersOf(unit: string): string {
  return unit.normalize("NFKC").toLowerCase().replace(/[\s_*·⋅^()[\]]/g, "").replace("μ", "u").replace("−", "-");
}

/** What turns the column's numbers into SI. */
export function unitSize({ text, unit, quantity, isReduced }: Heading, { mass, gridAxes }: ParticleRequest): number {
  const letters = lettersOf(unit);
  if (isReduced && ["", "1", "-", "mc"].includes(letters)) return (mass || ELECTRON_MASS) * LIGHT_SPEED;
  if (quantity === "weight" && (WEIGHT_UNITS[gridAxes] as string[]).includes(letters)) return 1;
  if (isReduced || !Object.hasOwn(UNITS[quantity], letters)) {
    throw new FormatError(`the column \`${text}\` cannot be in \`${unit}\``, EXAMPLES[quantity]);
  }
  // Written exactly so, it is milli. `mev` and `MEV` are mega.
  return UNITS[quantity][letters] * (/^\W*meV/.test(unit) ? 1e-9 : 1);
}
