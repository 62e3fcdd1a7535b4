import { TARGETS } from "../support/backends.ts";
import { assertExpectationsHold, example, run } from "../support/run.ts";

/** A software GPU is ten times slower than WebAssembly, so it gets fewer cells or particles where the `expect`s allow. */
const SMALLER = {
  thermal_2d: ["size = 128", "size = 32"],
  thermal_3d: ["size = 32", "size = 8"],
  qed_magnet: ["particles = 65536", "particles = 16384"],
};

for (const file of Deno.readDirSync(new URL("../../examples", import.meta.url))) {
  const name = file.name.replace(".qed", "");
  for (const { backend, precision, test, name: target } of TARGETS) {
    const change = backend === "webgpu" ? SMALLER[name] : undefined;
    test(`${file.name} meets its expectations on ${target}${change ? `, with ${change[1]}` : ""}`, async () => {
      assertExpectationsHold(
        await run(change ? example(name).replace(...change) : example(name), { backend, precision }),
      );
    });
  }
}
