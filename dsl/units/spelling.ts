// Which unit to suggest: for a misspelt one, and for a dimension.
import { nearest } from "../suggest.ts";
import * as D from "./dimension.ts";
import { CONSTANTS, UNITS } from "./units.ts";

/** The units of this field of physics, to be suggested before rarer ones: `Mev` is a slip for MeV, not for meV. */
const USUAL = "m cm mm um nm s ns ps fs as MeV GeV keV eV J W V T K C pC nC Hz kg deg rad".split(" ");

// deno-fmt-ignore
const SPELT_OUT = new Map(Object.entries({
  sec: "s", second: "s", meter: "m", metre: "m", micron: "um", gram: "g", joule: "J", watt: "W", volt: "V", tesla: "T",
  gauss: "G", kelvin: "K", coulomb: "C", hertz: "Hz", degree: "deg", radian: "rad", percent: "%", cc: "cm^3",
}));

// deno-fmt-ignore
const SPELT_PREFIXES = new Map(Object.entries({
  "": "", atto: "a", femto: "f", f: "f", pico: "p", p: "p", nano: "n", n: "n", micro: "u", milli: "m", centi: "c",
  kilo: "k", mega: "M", giga: "G",
}));

/** The unit that `word` is a slip or a name for: `Mev`, `femtoseconds`, `cm2`, `Wcm`. */
export function nearestUnit(word: string): string | undefined {
  const [, base, power] = /^(.+)([23])$/.exec(word) ?? [];
  if (UNITS.has(base) && !CONSTANTS.has(base)) return `${base}^${power}`;
  const [, first, second] = /^([WVJ])(cm|m)$/.exec(word) ?? [];
  if (first) return `${first}*${second}`;
  const lower = word.toLowerCase();
  for (const [prefix, letter] of SPELT_PREFIXES) {
    const rest = lower.startsWith(prefix) ? lower.slice(prefix.length) : "";
    const unit = SPELT_OUT.get(rest) ?? SPELT_OUT.get(rest.replace(/s$/, ""));
    if (unit) return letter + unit;
  }
  // Hundreds of prefixed units lie one letter from any short word, so for those only the case may be wrong.
  return nearest(word, USUAL) ?? [...UNITS.keys()].find((unit) => unit.toLowerCase() === lower) ??
    nearest(word, CONSTANTS.keys());
}

const EXAMPLES: readonly (readonly [D.Dimension, string])[] = [
  [D.LENGTH, "um"],
  [D.TIME, "fs"],
  [D.ENERGY, "MeV"],
  [D.MOMENTUM, "MeV/c"],
  [D.DENSITY, "cm^-3"],
  [D.CHARGE, "pC"],
  [D.over(D.POWER, D.AREA), "W/cm^2"],
  [D.VECTOR_POTENTIAL, "T*m"],
];

/** A unit of this dimension, as a script can write it after a number. */
export function exampleUnit(dimension: D.Dimension): string {
  return EXAMPLES.find(([known]) => D.sameDimension(known, dimension))?.[1] ?? D.siUnit(dimension).replaceAll(" ", "*");
}
