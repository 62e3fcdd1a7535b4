import { SI } from "../math/constants.ts";

export const LIGHT_SPEED: number = SI.c;
export const ELEMENTARY_CHARGE: number = SI.q_e;
export const ELECTRON_MASS: number = SI.m_e;

export const AXES: readonly string[] = ["x", "y", "z"];
