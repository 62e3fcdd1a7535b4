/** CODATA 2018. */
export const [C, Q_E, M_E] = [299792458, 1.602176634e-19, 9.1093837015e-31];

export const ELECTRONS = { file: "beam", species: "beam", kind: "electron", charge: -Q_E, mass: M_E, gridAxes: 0 };
export const PHOTONS = { ...ELECTRONS, species: "light", kind: "photon", charge: 0, mass: 0 };

/** A table's arrays as plain lists, with numbers cut to 13 digits: a unit's size is rounded a few times in f64. */
export function plain(value) {
  if (typeof value === "number") return Number(value.toPrecision(13)) + 0;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, plain);
  if (typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => item === undefined ? [] : [[key, plain(item)]]),
  );
}
