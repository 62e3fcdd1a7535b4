// PIC on a GPU against one thread of WebAssembly.
import { describeBackend } from "../../io/describe.ts";
import { Simulation } from "../../mod.ts";
import type { Figure } from "../harness/figure.ts";
import { type Context, type Group, takeTurns } from "../harness/group.ts";
import { programOf, runWhole, type Workload } from "../harness/sauter.ts";
import { rounded } from "../harness/table.ts";
import { example } from "../workloads.ts";

/** Each example, with smaller params for a software adapter. Its expectations do not hold for those. */
const CASES: Readonly<Record<string, Workload["params"]>> = {
  thermal_2d: { size: 32, steps: 50 },
  thermal_3d: { size: 8, steps: 50 },
  thin_foil: { size: 128, steps: 50 },
  qed_foil: undefined,
  compton: { samples: 1000 },
};

async function isSoftware({ tools }: Context): Promise<boolean> {
  const empty: Workload = { name: "The probe", source: "simulation pic { duration = 1 fs }", precision: "f32" };
  await using probe = await Simulation.create(await programOf(empty, { backend: "webgpu" }));
  const { backend } = probe;
  tools.add(describeBackend(backend));
  return backend.name === "webgpu" && backend.software;
}

async function* measure(context: Context): AsyncIterable<Figure> {
  const isReduced = await isSoftware(context);
  if (isReduced) context.discard("a software adapter proves results, not speed, and runs smaller cases");
  for (const [name, params] of Object.entries(CASES)) {
    const workload = isReduced && params ? { ...example(name, params), waived: /./ } : example(name);
    const runs = await takeTurns(context.rounds, [
      () => runWhole(workload, { backend: "webgpu" }),
      () => runWhole(workload),
    ]);
    const [gpu, cpu] = runs.map((own) => own.map(({ timing }) => 1e9 * timing.loop_s / timing.particle_steps));
    const { steps, dispatches = 0, bytes_read = 0 } = runs[0][0].timing;
    yield {
      name,
      unit: "ns",
      ours: { label: "f32", costs: gpu },
      other: { label: "One thread, f32", costs: cpu },
      score: "gain",
      note: `${rounded(dispatches / steps)} dispatches and ${rounded(bytes_read / steps)} bytes read back a step`,
    };
  }
}

export const webgpu: Group = { name: "webgpu", title: "WebGPU against one thread of WebAssembly", measure };
