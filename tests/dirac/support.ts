import { SI } from "../../dsl/mod.ts";

export const MC = SI.m_e * SI.c;
export const L_C = SI.hbar / MC;

/** The values of a dump's component, in SI. */
export function valuesOf({ components }, k = 0) {
  return Array.from(components[k].data, (value) => value * components[k].unitSI);
}

/** The value of a 1D spectrum at a momentum in mc, which must be one of the grid's. */
export function valueAt(dump, momentum) {
  const [{ low, spacing }] = dump.axes;
  const index = (momentum * MC - low) / spacing;
  if (Math.abs(index - Math.round(index)) > 1e-6) throw new Error(`The grid has no momentum ${momentum}`);
  return valuesOf(dump)[Math.round(index)];
}

export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code).sort();
