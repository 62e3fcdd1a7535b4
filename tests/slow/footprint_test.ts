// The memory that `check` predicts, against the resident peak of real runs. Linux keeps that peak for each process.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { outcome, workspace } from "../support/cli.ts";

const MAIN = new URL("../../cli/main.ts", import.meta.url);
const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));
const MEASURE = `
  import { main } from ${JSON.stringify(MAIN)};
  const code = await main(Deno.args);
  console.error(Deno.readTextFileSync("/proc/self/status"));
  Deno.exit(code);`;

/** Each state is a few times as large as the process without it, so that a wrong count of its copies would show. */
const SCRIPTS = {
  // Half of each page of particles is empty.
  pic: `simulation pic { duration = 1e-5 fs }
    grid { x = 0..1 m; cells = [3e6] }
    species plasma: electron { density = 1e10 cm^-3; per_cell = 1 }`,
  dirac: `simulation dirac { duration = 0.01 t_C; step = 0.01 t_C }
    grid { x = -50 l_C..50 l_C; y = -50 l_C..50 l_C; cells = [2048, 1024] }
    field slope: potential { V = 1e-3 mc2 * x / l_C }
    species one: electron { width = 3 l_C }`,
};

for (const [core, flags, figure] of [["pic", [], "peakMemory"], ["dirac", ["--stop-after", "1"], "checkpointMemory"]]) {
  Deno.test(
    `check predicts the ${figure} of a ${core} run within 20%`,
    { ignore: Deno.build.os !== "linux" },
    async () => {
      using place = workspace({ "big.qed": SCRIPTS[core], "measure.ts": MEASURE });
      const measure = async () => {
        const { code, stderr } = await outcome(
          new Deno.Command(Deno.execPath(), {
            args: [
              "run",
              "-A",
              "--config",
              CONFIG,
              "measure.ts",
              "run",
              "big.qed",
              "--threads",
              "1",
              "--overwrite",
              ...flags,
            ],
            cwd: place.path(),
            stdout: "piped",
            stderr: "piped",
          }).spawn(),
        );
        assert.equal(code, 0, stderr);
        return 1024 * Number(/VmHWM:\s*(\d+) kB/.exec(stderr)[1]);
      };
      // When the compiler's memory comes back depends on timing, so the run that counts has its kernels in the cache.
      const check = async () => (await place.sauter(["check", "big.qed", "--json"])).json.plan;
      let plan = await check();
      if (plan.facts?.some(([label]) => label === "kernels")) {
        await measure();
        plan = await check();
      }
      const ratio = plan[figure] / await measure();
      assert.ok(Math.abs(ratio - 1) < 0.2, `predicted over measured is ${ratio}`);
    },
  );
}
