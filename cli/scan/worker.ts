// Runs the points of a scan that it is sent, one at a time.
import { valueOutputs } from "../../io/csv/write.ts";
import { diagnosticsOf } from "../../runtime/errors.ts";
import { type Diagnostic, SetupError, Simulation } from "../../runtime/mod.ts";
import { particleReader } from "../particle_files.ts";
import type { Job, Outcome } from "./pool.ts";

async function perform({ program, scriptFile, options }: Job): Promise<Outcome> {
  const warnings: Diagnostic[] = [];
  try {
    const readParticles = particleReader(scriptFile, (warning) => warnings.push(warning));
    await using simulation = await Simulation.create(program, { ...options, readParticles });
    const results = await simulation.run();
    return {
      ...results,
      status: "done",
      params: simulation.params,
      seed: simulation.seed,
      outputs: Object.fromEntries(valueOutputs(results.outputs)),
      diagnostics: [...warnings, ...results.diagnostics],
    };
  } catch (error) {
    const faults = diagnosticsOf(error);
    return { status: error instanceof SetupError ? "refused" : "failed", diagnostics: [...warnings, ...faults] };
  }
}

const port = self as unknown as Worker;
port.onmessage = async ({ data }: MessageEvent<Job>) => port.postMessage(await perform(data));
