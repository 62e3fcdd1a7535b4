// The physical constants of the language, the kernels and the runtime.

/** CODATA 2018, in SI. */
export const SI = {
  c: 299792458,
  q_e: 1.602176634e-19,
  m_e: 9.1093837015e-31,
  m_p: 1.67262192369e-27,
  m_u: 1.6605390666e-27,
  hbar: 6.62607015e-34 / (2 * Math.PI),
  eps0: 8.8541878128e-12,
  mu0: 1.25663706212e-6,
  k_B: 1.380649e-23,
  alpha: 7.2973525693e-3,
} as const;

// The electron's scales, in SI.
export const REST_MOMENTUM: number = SI.m_e * SI.c;
export const REST_ENERGY: number = REST_MOMENTUM * SI.c;
/** The reduced Compton wavelength. */
export const COMPTON_LENGTH: number = SI.hbar / REST_MOMENTUM;
export const CRITICAL_FIELD: number = REST_ENERGY / (SI.q_e * COMPTON_LENGTH);

/** The longest mean spin or Stokes vector that is taken. It leaves room for a unit vector of five digits. */
export const MAX_POLARIZATION = 1.0001;
