import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { testsNeeding } from "./needs.ts";

export function isOnPath(name) {
  return (Deno.env.get("PATH") ?? "").split(delimiter).some((folder) => existsSync(join(folder, name)));
}

export const nodeTest = testsNeeding("Node, npm and git", ["node", "npm", "git"].every(isOnPath));

/** Runs a program to its end, and gives its standard output. It must exit with `code`. */
export async function execute([program, ...args], cwd, code = 0) {
  const output = await new Deno.Command(program, { args, cwd, env: { NO_COLOR: "1" }, stdin: "null" }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.equal(output.code, code, `${program} ${args.join(" ")}\n${stdout}\n${stderr}`);
  return { stdout, stderr };
}

/** An electron on a circle. */
export const CYCLOTRON = `
  param strength = 1e5 T
  param electrons = 1
  param length = 1 fs
  simulation pic { duration = length; step = 0.01 fs }
  field magnet: prescribed { B = [0, 0, strength] }
  species probe: electron { particles = electrons; momentum = [10 mc, 0, 0] }
  output angle = mean(atan2(momentum.y, momentum.x) of probe) in deg`;

/** Checks that the electron has turned for 1 fs at eB/(γm), with B in tesla. */
export function assertCyclotronAngle(degrees, strength) {
  const expected = 1.75882001076e11 * strength / Math.sqrt(101) * 1e-15 * 180 / Math.PI;
  // A hundred steps of f32. Up to 3e4 T, the Boris phase error (ω dt)²/12 is below 3e-6.
  assert.ok(Math.abs(degrees - expected) <= 2e-5 * expected, `${degrees}° in place of ${expected}°`);
}
