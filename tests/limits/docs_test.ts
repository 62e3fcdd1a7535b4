import assert from "node:assert/strict";
import { MAX_POINTS } from "../../cli/scan/grid.ts";
import { POINTS } from "../../dsl/check/worldline/mod.ts";
import { SCRIPT_LIMITS } from "../../dsl/limits.ts";
import { FILE_LIMITS } from "../../io/limits.ts";
import { MAX_EXPRESSIONS } from "../../kernels/size.ts";
import { MOST_SEA_WORK } from "../../runtime/dirac/plan.ts";
import { readMemorySize } from "../../runtime/memory.ts";
import { MAX_PER_CELL } from "../../runtime/pic/plan.ts";
import { MAX_MEMORY, RUN_LIMITS } from "../../runtime/plan.ts";
import { MAX_LOOPS } from "../../runtime/worldline/plan.ts";
import { MAX_VALUES } from "../../runtime/worldline/tasks.ts";

Deno.test("docs/limits.md states the limits that the code has", () => {
  const page = Deno.readTextFileSync(new URL("../../docs/limits.md", import.meta.url)).split("## Memory")[0];
  const rows = [...page.matchAll(/^\| (.+?) +\| (\d.*?) +\|/gm)];
  assert.deepEqual(Object.fromEntries(rows.map(([, what, most]) => [what, readMemorySize(most.replaceAll(",", ""))])), {
    "Bytes of a script": SCRIPT_LIMITS.bytes,
    "Declarations": SCRIPT_LIMITS.declarations,
    "Outputs and expectations": SCRIPT_LIMITS.outputs,
    "Species, fields or processes": SCRIPT_LIMITS.blocks,
    "Nesting of a formula as written": SCRIPT_LIMITS.nesting,
    "Depth with lets expanded": SCRIPT_LIMITS.depth,
    "Operations with lets expanded": SCRIPT_LIMITS.expansion,
    "Operations that make the kernels": MAX_EXPRESSIONS,
    "Errors that are listed": SCRIPT_LIMITS.errors,
    "Steps": RUN_LIMITS.steps,
    "State on WebAssembly": MAX_MEMORY,
    "State on WebGPU": RUN_LIMITS.deviceMemory,
    "`per_cell`": MAX_PER_CELL,
    "States × nodes × steps of a sea": MOST_SEA_WORK,
    "`loops`": MAX_LOOPS,
    "`points` on a loop": POINTS.most,
    "Values of a `worldline` run": MAX_VALUES,
    "Bins or points along one axis": SCRIPT_LIMITS.axis,
    "Numbers in all outputs": RUN_LIMITS.numbers,
    "Times of a mesh, particles or tracks": RUN_LIMITS.dumps,
    "Particles that `tracks` follows": RUN_LIMITS.tracks,
    "Points of a scan": MAX_POINTS,
    "Bytes of a CSV of particles": FILE_LIMITS.csvBytes,
    "Bytes of an openPMD file": FILE_LIMITS.hdf5Bytes,
    "Particles in an openPMD file": FILE_LIMITS.particles,
  });
});
