// Times single-threaded ranks against one process, and counts what they send. The two take turns.
//
//   deno run --allow-all bench/mpi.ts [--ranks 2] [--rounds 3] [--launcher "mpirun --bind-to core"] [CASE ...]
import { parseArgs } from "node:util";
import { tabulate } from "../cli/terminal/style.ts";
import { formatBytes, formatNumber } from "../runtime/format.ts";
import type { Results } from "../runtime/mod.ts";
import { pathOf } from "./cases.ts";
import { median } from "./statistics.ts";

/** Each is a script and its options. */
const CASES: Readonly<Record<string, readonly string[]>> = {
  "pic_2d": ["../examples/thermal_2d.qed", "--set", "size=256"],
  "pic_3d": ["../examples/thermal_3d.qed", "--set", "size=48", "--set", "steps=30"],
  "qed_window": ["../examples/qed_channel.qed"],
  "test_particles": ["../examples/compton.qed", "--set", "samples=20000"],
  "vacuum_3d": ["ranks/vacuum.qed"],
  "dirac_sea": ["ranks/sea.qed"],
  "worldline": ["ranks/loops.qed"],
};

async function runOnce(launcher: readonly string[], [script, ...options]: readonly string[]): Promise<Results> {
  const folder = await Deno.makeTempDir({ prefix: "sauter-bench-" });
  const [command, ...args] = [
    ...launcher,
    ...[Deno.execPath(), "run", "--allow-all", pathOf("../cli/main.ts"), "run", pathOf(script), ...options],
    ...["--threads", "1", "--json", "--out", folder, ...launcher.length > 0 ? ["--mpi"] : []],
  ];
  try {
    const { success, stdout, stderr } = await new Deno.Command(command, { args }).output();
    if (!success) throw new Error(`${script} failed:\n${new TextDecoder().decode(stderr)}`);
    return JSON.parse(new TextDecoder().decode(stdout));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function numbersOf({ outputs }: Results): string {
  return JSON.stringify(Object.values(outputs).map(({ value, series }) => [value, series]));
}

async function measure(name: string, launcher: readonly string[], rounds: number): Promise<string[]> {
  const pairs: Results["timing"][][] = [];
  for (let round = 0; round < rounds; round++) {
    const [alone, split] = [await runOnce([], CASES[name]), await runOnce(launcher, CASES[name])];
    if (numbersOf(alone) !== numbersOf(split)) throw new Error(`${name} gives other results on several ranks`);
    pairs.push([alone.timing, split.timing]);
  }
  const ratios = pairs.map(([alone, split]) => alone.loop_s / split.loop_s);
  const { steps, bytes_sent = 0, messages = 0 } = pairs[0][1];
  const show = (value: number): string => formatNumber(value, 3);
  return [
    name,
    ...[0, 1].map((k) => `${show(median(pairs.map((pair) => pair[k].loop_s)))} s`),
    `${show(median(ratios))} (${show(Math.min(...ratios))} to ${show(Math.max(...ratios))})`,
    formatBytes(Math.round(bytes_sent / steps)),
    show(messages / steps),
  ];
}

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    ranks: { type: "string", default: "2" },
    rounds: { type: "string", default: "3" },
    launcher: { type: "string", default: "mpirun" },
  },
});
const names = positionals.length > 0 ? positionals : Object.keys(CASES);
if (!names.every((name) => name in CASES)) throw new Error(`The cases are ${Object.keys(CASES).join(", ")}`);
const rows = [["case", "one process", `${values.ranks} ranks`, "speed-up", "sent per step", "messages per step"]];
for (const name of names) {
  rows.push(await measure(name, [...values.launcher.split(" "), "-n", values.ranks], Number(values.rounds)));
  console.error(rows.at(-1)!.join("  "));
}
console.log(tabulate(rows).join("\n"));
