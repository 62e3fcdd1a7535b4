/** Powers of length, mass, time, current and temperature. */
export type Dimension = readonly number[];

export function times(a: Dimension, b: Dimension): Dimension {
  return a.map((power, k) => tidy(power + b[k]));
}

export function power(a: Dimension, exponent: number): Dimension {
  // A pure number stays pure, even to a power that is not finite.
  return a.map((power) => power && tidy(power * exponent));
}

export function over(a: Dimension, b: Dimension): Dimension {
  return times(a, power(b, -1));
}

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a.every((power, k) => Math.abs(power - b[k]) < 1e-9);
}

// Three cube roots must give a whole power again; adding 0 turns −0 into 0.
function tidy(power: number): number {
  return (Math.abs(power - Math.round(power)) < 1e-9 ? Math.round(power) : power) + 0;
}

export const PURE: Dimension = [0, 0, 0, 0, 0];
export const LENGTH: Dimension = [1, 0, 0, 0, 0];
export const MASS: Dimension = [0, 1, 0, 0, 0];
export const TIME: Dimension = [0, 0, 1, 0, 0];
export const CURRENT: Dimension = [0, 0, 0, 1, 0];
export const TEMPERATURE: Dimension = [0, 0, 0, 0, 1];
export const AREA: Dimension = power(LENGTH, 2);
export const DENSITY: Dimension = power(LENGTH, -3);
export const FREQUENCY: Dimension = power(TIME, -1);
export const SPEED: Dimension = over(LENGTH, TIME);
export const MOMENTUM: Dimension = times(MASS, SPEED);
export const FORCE: Dimension = over(MOMENTUM, TIME);
export const ENERGY: Dimension = times(FORCE, LENGTH);
export const POWER: Dimension = over(ENERGY, TIME);
export const CHARGE: Dimension = times(CURRENT, TIME);
export const VOLTAGE: Dimension = over(ENERGY, CHARGE);
export const ELECTRIC_FIELD: Dimension = over(VOLTAGE, LENGTH);
export const MAGNETIC_FIELD: Dimension = over(ELECTRIC_FIELD, SPEED);
export const VECTOR_POTENTIAL: Dimension = times(MAGNETIC_FIELD, LENGTH);
export const CHARGE_DENSITY: Dimension = times(CHARGE, DENSITY);
export const CURRENT_DENSITY: Dimension = over(CURRENT, AREA);

/** Dimensions that people know by name, with their SI unit. */
const NAMED: readonly (readonly [Dimension, string, string])[] = [
  [PURE, "a pure number", ""],
  [LENGTH, "a length", "m"],
  [MASS, "a mass", "kg"],
  [TIME, "a time", "s"],
  [CURRENT, "a current", "A"],
  [TEMPERATURE, "a temperature", "K"],
  [AREA, "an area", "m^2"],
  [power(LENGTH, 3), "a volume", "m^3"],
  [power(LENGTH, -1), "a number per length", "m^-1"],
  [power(LENGTH, -2), "a number per area", "m^-2"],
  [DENSITY, "a number density", "m^-3"],
  [FREQUENCY, "a frequency", "s^-1"],
  [SPEED, "a speed", "m/s"],
  [MOMENTUM, "a momentum", "kg m/s"],
  [ENERGY, "an energy", "J"],
  [FORCE, "a force, or an energy per length", "J/m"],
  [over(ENERGY, AREA), "an energy per area", "J/m^2"],
  [times(ENERGY, DENSITY), "an energy density", "J/m^3"],
  [times(ENERGY, TIME), "an action", "J s"],
  [POWER, "a power", "W"],
  [over(POWER, AREA), "an intensity", "W/m^2"],
  [CHARGE, "a charge", "C"],
  [over(CHARGE, LENGTH), "a charge per length", "C/m"],
  [over(CHARGE, AREA), "a charge per area", "C/m^2"],
  [CHARGE_DENSITY, "a charge density", "C/m^3"],
  [CURRENT_DENSITY, "a current density", "A/m^2"],
  [times(MASS, DENSITY), "a mass density", "kg/m^3"],
  [VOLTAGE, "a voltage", "V"],
  [ELECTRIC_FIELD, "an electric field", "V/m"],
  [MAGNETIC_FIELD, "a magnetic field", "T"],
  [VECTOR_POTENTIAL, "a vector potential", "m kg s^-2 A^-1"],
];

/** The SI unit of a dimension, such as "V/m". A pure number has none. */
export function siUnit(dimension: Dimension): string {
  const named = NAMED.find(([known]) => sameDimension(known, dimension));
  if (named) return named[2];
  return ["m", "kg", "s", "A", "K"]
    .map((unit, k) => dimension[k] === 1 ? unit : `${unit}^${Number(dimension[k].toFixed(4))}`)
    .filter((_, k) => dimension[k] !== 0)
    .join(" ");
}

/** "a length", or "a quantity in m^2 s^-3". */
export function describeDimension(dimension: Dimension): string {
  return NAMED.find(([known]) => sameDimension(known, dimension))?.[1] ?? `a quantity in ${siUnit(dimension)}`;
}
