import { SI } from "../../dsl/mod.ts";

export const MC = SI.m_e * SI.c;
export const L_C = SI.hbar / MC;

/** The values of a dump's component, in SI. */
export function valuesOf({ components }, k = 0) {
  return Array.from(components[k].data, (value) => value * components[k].unitSI);
}

export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).sort();
