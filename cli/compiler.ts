// Compiles the script of a run in a worker. The compiler holds some 200 MiB that only the end of its thread gives back.
import type { Precision, Program } from "../runtime/mod.ts";
import { CompileError, type Diagnostic } from "../dsl/diagnostics.ts";
import { offer, startService } from "../runtime/offload/service.ts";
import type { Command } from "./arguments.ts";

const SERVICE = "compiler of runs";

export interface Order {
  readonly source: string;
  readonly params: Command["params"];
  readonly precision?: Precision;
  readonly backend: Command["backend"];
}

/** What the run may take. Absent if its size cannot be told yet. */
export type Room = Pick<Command, "maxMemory"> | undefined;

async function compileHere({ source, params, precision, backend }: Order, room: Room): Promise<Program> {
  const [{ analyse }, { draftProgram, finishProgram, toPlan }, { SetupError, Simulation }, { diskCache }] =
    await Promise.all([
      import("../dsl/mod.ts"),
      import("../kernels/mod.ts"),
      import("../runtime/mod.ts"),
      import("./cache.ts"),
    ]);
  const draft = draftProgram(analyse(source, params), precision, [backend]);
  // A run that is too large is refused now, and not after seconds of compiling. Its start reports any other fault.
  try {
    if (room && draft.wasm) Simulation.plan(toPlan(draft), room);
  } catch (error) {
    if (!(error instanceof SetupError) || error.diagnostics.some(({ code }) => code === "too-large")) throw error;
  }
  return await finishProgram(draft, diskCache);
}

/** @throws {CompileError | SetupError} */
export async function compileToRun(order: Order, room: Room): Promise<Program> {
  const service = await startService(import.meta.url, SERVICE);
  if (service === undefined) return await compileHere(order, room);
  try {
    return await service.peer.call<Program>("compile", order, room);
  } catch (error) {
    const { name, diagnostics } = error as Error & { diagnostics: Diagnostic[] };
    throw name === "CompileError" ? new CompileError(diagnostics) : error;
  } finally {
    service.close();
  }
}

offer(SERVICE, () => ({ compile: compileHere }));
