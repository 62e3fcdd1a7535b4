import type { Core } from "./core.ts";
import { DIRAC_CORE } from "./dirac/core.ts";
import { refuse } from "./errors.ts";
import { PIC_CORE } from "./pic/core.ts";
import type { Program } from "./program/program.ts";
import { VACUUM_CORE } from "./vacuum/core.ts";
import { WORLDLINE_CORE } from "./worldline/core.ts";

/** `sauter build` takes the lines of the other cores out of this table. */
const CORES: Readonly<Record<Program["core"], Core>> = {
  pic: PIC_CORE,
  vacuum: VACUUM_CORE,
  dirac: DIRAC_CORE,
  worldline: WORLDLINE_CORE,
};

export function coreOf({ core }: Program): Core {
  if (Object.hasOwn(CORES, core)) return CORES[core];
  throw refuse(
    "foreign-program",
    `This runtime has no core \`${core}\``,
    "Run a program with the runtime.js that it was built with",
  );
}
