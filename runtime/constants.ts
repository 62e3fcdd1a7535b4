// CODATA 2018, in SI. The language has its own table, which the runtime may not import.
export const LIGHT_SPEED = 299792458;
export const ELEMENTARY_CHARGE = 1.602176634e-19;
export const ELECTRON_MASS = 9.1093837015e-31;
