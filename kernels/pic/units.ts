// The kernels' units in SI. They follow from the time step, which puts most values near 1.
import { SI } from "../../dsl/mod.ts";
import { REST_ENERGY } from "../../math/constants.ts";
import { type Real, real } from "../ir/expr.ts";
import { STEP } from "../script/compilation.ts";

export { INDEX, STEP, TIME } from "../script/compilation.ts";

export const LENGTH_UNIT: Real = STEP.mul(SI.c);
export const ENERGY_UNIT: Real = real(REST_ENERGY);
export const B_UNIT: Real = real(SI.m_e / SI.q_e).div(STEP);
export const E_UNIT: Real = B_UNIT.mul(SI.c);
/** The density whose plasma frequency is one radian per step. */
export const DENSITY_UNIT: Real = real(SI.eps0 * SI.m_e / SI.q_e ** 2).div(STEP.square());
/** ξ = ħ/(m_e c² dt). */
export const QUANTUM: Real = real(SI.hbar).div(ENERGY_UNIT).div(STEP);
