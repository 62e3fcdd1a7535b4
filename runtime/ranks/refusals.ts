// What cannot be spread over ranks.
import { coreOf } from "../cores.ts";
import { refuse } from "../errors.ts";
import type { Formulas } from "../formulas.ts";
import type { BackendName, Program } from "../program/program.ts";
import { cannotSplit } from "./share.ts";

/** @throws {SetupError} */
export function requireSplit(program: Program, formulas: Formulas, ranks: number, backend: BackendName): void {
  if (backend === "webgpu") {
    throw refuse("cannot-split", "A run on `webgpu` cannot be split among ranks", "Leave out --mpi or --backend");
  }
  const core = coreOf(program);
  if (!core.requireSplit) throw cannotSplit(`A \`${program.core}\` run`);
  core.requireSplit(program, formulas, ranks);
}
