// The worker that checks a script as it is typed: what `sauter check` does.
import { planFacts } from "../../io/describe.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { diagnosticsOf } from "../../runtime/errors.ts";
import { type Diagnostic, Simulation } from "../../runtime/mod.ts";
import { Peer } from "../../runtime/offload/peer.ts";
import { type Hint, inspect, wholeParams } from "../language/inspection.ts";
import { type Job, particleReader } from "./job.ts";

export interface Findings {
  readonly diagnostics: readonly Diagnostic[];
  readonly hints: readonly Hint[];
  /** These two are known only of a script that can run. */
  readonly wholeParams?: readonly string[];
  readonly plan?: readonly (readonly string[])[];
}

async function check(job: Job): Promise<Findings> {
  const { diagnostics, hints, model } = inspect(job.text);
  if (!model) return { diagnostics, hints };
  const warnings: Diagnostic[] = [];
  try {
    const { program } = draftProgram(model, job.precision, [job.backend]);
    const readParticles = particleReader(job, (warning) => warnings.push(warning));
    const plan = await Simulation.planWithFiles(program, { readParticles });
    warnings.push(...program.warnings, ...plan.warnings);
    return { diagnostics: warnings, hints, wholeParams: wholeParams(model), plan: planFacts(plan) };
  } catch (error) {
    return { diagnostics: [...diagnosticsOf(error), ...diagnostics], hints };
  }
}

const service = { check };
export type Checker = typeof service;
new Peer(self, service);
