// Each folder in fixtures/ is a program that a release built. They are never built again: see docs/shipping.md.
import { diskCache } from "../../cli/cache.ts";
import { compile, loadProgram, Simulation } from "../../mod.ts";
import { programFromFiles, programToFiles } from "../../runtime/stored/files.ts";
import { TARGETS } from "../support/backends.ts";
import { assertExpectationsHold } from "../support/run.ts";

const FIXTURES = new URL("fixtures/", import.meta.url);

async function storedAfresh(script) {
  const program = await compile(await Deno.readFile(script), { backends: ["wasm", "webgpu"], cache: diskCache });
  return programFromFiles(programToFiles(program));
}

for (const { name, isDirectory } of Deno.readDirSync(FIXTURES)) {
  for (const { backend, test } of TARGETS.filter(({ precision }) => precision === "f32")) {
    test(`the stored program ${name} meets its expectations on ${backend}`, async () => {
      const program = await (isDirectory ? loadProgram : storedAfresh)(new URL(name, FIXTURES));
      await using simulation = await Simulation.create(program, { backend });
      assertExpectationsHold(await simulation.run());
    });
  }
}
