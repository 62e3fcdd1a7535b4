import type { Core } from "./core.ts";
import { PIC_CORE } from "./pic/core.ts";
import type { Program } from "./program/program.ts";

const CORES: Readonly<Record<Program["core"], Core>> = {
  pic: PIC_CORE,
};

export function coreOf({ core }: Program): Core {
  return CORES[core];
}
