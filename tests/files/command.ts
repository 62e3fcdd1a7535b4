import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { format } from "node:util";
import { main } from "../../cli/main.ts";

/** Runs a command in this process, which is much quicker than in its own. Its paths must be absolute. */
export async function sauter(...args) {
  const { log, error } = console;
  const printed = { stdout: "", stderr: "" };
  console.log = (...parts) => printed.stdout += `${format(...parts)}\n`;
  console.error = (...parts) => printed.stderr += `${format(...parts)}\n`;
  try {
    const code = await main(args.map(String));
    return { code, ...printed, json: args.includes("--json") ? JSON.parse(printed.stdout) : undefined };
  } finally {
    Object.assign(console, { log, error });
  }
}

export function assertExit({ code, stderr }, expected, message = /(?:)/) {
  assert.equal(code, expected, stderr);
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /Internal error|\n\s+at /);
}

/** The paths of the files under a folder, sorted. */
export function filesIn(folder, prefix = "") {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(join(folder, name), `${prefix}${name}/`) : [prefix + name]
  ).sort();
}

/** A checksum of each file, by its path. */
export function checksums(folder) {
  const sum = (file) => createHash("sha256").update(Deno.readFileSync(join(folder, file))).digest("hex");
  return Object.fromEntries(filesIn(folder).map((file) => [file, sum(file)]));
}

/** Of what a run leaves, all that may not depend on how it got there: not its checkpoints, timing or dates. */
export async function outcomeIn(folder) {
  const { Dataset, readFile } = await import("../../io/openpmd/hdf5.ts");
  const contentOf = (file) => {
    const bytes = Deno.readFileSync(join(folder, file));
    if (file.endsWith(".h5")) {
      return readFile(bytes, (root) =>
        root.get("data").paths().map((path) => [path, root.get(`data/${path}`)])
          .map(([path, node]) => [path, node instanceof Dataset && node.value]));
    }
    const text = new TextDecoder().decode(bytes);
    return file === "results.json" ? { ...JSON.parse(text), timing: undefined } : text;
  };
  return Object.fromEntries(
    filesIn(folder).filter((file) => !file.startsWith("checkpoints/")).map((file) => [file, contentOf(file)]),
  );
}

/** A cascade with QED on and every kind of output. Its params keep the tests to one compilation. */
export const CASCADE = `
param strength = 4e6 T
param steps = 40
param samples = 100
simulation pic { duration = steps * 0.1 fs; step = 0.1 fs }
grid { x = -2 um..2 um; cells = [32] }
field magnet: prescribed { B = [0, 0, strength] }
species beam: electron { particles = samples; position = [uniform(-2 um, 2 um), 0, 0]; momentum = [4000 mc, 0, 0]; spin = [0, 0, 1] }
species light: photon {}
species pairs: positron {}
process compton {}
process breit_wheeler {}
output field_x = mesh(E.x) every steps * 0.025 fs
output leptons = particles([beam, pairs]) every steps * 0.05 fs
output paths = tracks([beam, light], 6) every steps * 0.005 fs
output beam_energy = mean(energy of beam) in MeV every steps * 0.005 fs
output gammas = count(light by bins(energy, 0..2 GeV, 4)) every steps * 0.025 fs
output positrons = macroparticles(pairs)
expect beam_energy < 1500 MeV
`;
