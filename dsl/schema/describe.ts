// What a key takes, in words: for the key reference and for the editor.
import { listing } from "../suggest.ts";
import { describeDimension, PURE, sameDimension } from "../units/dimension.ts";
import type { Bound, Key } from "./keys.ts";

const BOUNDS: Readonly<Record<Bound | "polarization", string>> = {
  positive: "above 0",
  nonnegative: "0 or more",
  count: "whole, 1 or more",
  whole: "whole",
  nonzero: "not 0",
  polarization: "of length 1 at most",
};

const PLAIN_TYPES: Readonly<Record<string, string>> = {
  interval: "a range of lengths",
  counts: "a list of whole numbers",
  flag: "`true` or `false`",
};

export function describeValue(key: Key): string {
  if (key.type === "choice") {
    const choices = [listing(key.words ?? []), key.kinds ? `a species of kind ${listing(key.kinds)}` : ""];
    return [...choices, key.many ? "a list of them" : ""].filter((choice) => choice).join("; or ");
  }
  if (key.type === "complex") return key.many ? "a list of complex numbers" : "a complex number";
  if (key.type !== "number" && key.type !== "vector") return PLAIN_TYPES[key.type] ?? `a ${key.type}`;
  const { dimension, kelvin, bound } = key;
  const quantity = dimension === "count"
    ? "a number: per area in 1D, per length in 2D"
    : describeDimension(dimension) + (kelvin ? " or a temperature" : "");
  const isPure = dimension !== "count" && sameDimension(dimension, PURE);
  const vector = isPure ? "a vector" : quantity.replace(/^a quantity /, "a vector ");
  const value = key.type === "number" ? quantity : /vector/.test(vector) ? vector : `${vector} vector`;
  return (bound ? `${value}, ${BOUNDS[bound]}` : value) + (key.words ? `; or ${listing(key.words)}` : "");
}
