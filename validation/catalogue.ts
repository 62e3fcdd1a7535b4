// Every case, in the order of the page.
import { type Job, jobsOf } from "./case.ts";
import { CROSS } from "./cases/cross.ts";
import { DIRAC } from "./cases/dirac.ts";
import { GIES } from "./cases/gies.ts";
import { LINDNER } from "./cases/lindner.ts";
import { PLASMA } from "./cases/plasma.ts";
import { WAN } from "./cases/wan.ts";

export const JOBS: readonly Job[] = jobsOf([CROSS, WAN, LINDNER, GIES, DIRAC, PLASMA]);
