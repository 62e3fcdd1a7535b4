// Past each limit comes one refusal with a place, a cause and a cure. None of these tests compiles a kernel.
import assert from "node:assert/strict";
import { particleReader } from "../../cli/particle_files.ts";
import { SCRIPT_LIMITS } from "../../dsl/limits.ts";
import { analyse } from "../../dsl/mod.ts";
import { FILE_LIMITS } from "../../io/limits.ts";
import { annotate, buildFile } from "../../io/openpmd/hdf5.ts";
import { draftProgram, toPlan } from "../../kernels/mod.ts";
import { compile, Simulation } from "../../mod.ts";
import { workspace } from "../support/cli.ts";

const PIC = "simulation pic { duration = 1 fs; step = 0.5 fs }\nspecies beam: electron { particles = 10 }\n";
const FINE = PIC.replace("0.5 fs", "1e-8 fs");

const repeat = (count, line, joint = "\n") => Array.from({ length: count }, (_, k) => line(k)).join(joint);
const grid = (cells, unit) =>
  `grid { ${cells.map((_, k) => `${"xyz"[k]} = 0..40 ${unit}`).join("; ")}; cells = [${cells}] }`;
const vacuum = (cells, keys = "") => `simulation vacuum { duration = 1e-6 fs; ${keys} }\n${grid(cells, "um")}`;
const dirac = (cells, rest = "species one: electron { width = 2 l_C }") =>
  `simulation dirac { duration = 1e-6 t_C }\n${grid(cells, "l_C")}\n${rest}`;
const worldline = (keys, potential = "sin(x / 3 l_C)", output = "lagrangian([0, 0, 0])") =>
  `simulation worldline { ${keys} }\nfield f: potential { A = [0, 1e-3 B_S * l_C * ${potential}, 0] }\n` +
  `output o = ${output}\n`;
/** `f<levels>` holds 2^levels different sines. */
const doubling = (levels) =>
  `\nlet f0(u) = sin(u)\n${repeat(levels, (k) => `let f${k + 1}(u) = f${k}(1.1 * u) + f${k}(u + ${k + 1})`)}`;

function plan(source, params) {
  return Simulation.plan(toPlan(draftProgram(analyse(source))), { params });
}

function assertRefusal(refusal, line, cause) {
  const { diagnostics } = refusal;
  if (diagnostics === undefined) throw refusal;
  assert.deepEqual(diagnostics.map(({ code, line }) => [code, line]), [["too-large", line]], String(cause));
  assert.match(diagnostics[0].message, cause);
  assert.ok(diagnostics[0].help);
  return true;
}

/** The script, the line to blame, and the cause. */
const TOO_LARGE = {
  "a script": [
    [PIC + " ".repeat(2 ** 20), 1, /bytes, and 1048576 is the most/],
    [PIC + repeat(5000, (k) => `let a${k} = 1`), 5001, /5002 declarations/],
    [PIC + repeat(1001, (k) => k % 2 ? `output o${k} = t` : "expect t > 0"), 1003, /1001 outputs and expectations/],
    [PIC + repeat(100, (k) => `species s${k}: photon {}`), 102, /101 `species` blocks/],
    [PIC + repeat(101, (k) => `field f${k}: prescribed { B = [0, 0, 1 T] }`), 103, /101 `field` blocks/],
    [PIC + repeat(101, () => "process force { force = [1 N, 0, 0] }"), 103, /101 `process` blocks/],
  ],
  "generated code": [
    [`${PIC}output small = mean(x of beam)\noutput o = mean(f12(x / 1 um) of beam)${doubling(12)}`, 4, /kernels/],
    // It has far fewer sines, but the field is its derivative.
    [worldline("", "f9((x + y + z) / 1 l_C) * f8(x * z / 1 l_C^2)") + doubling(9), 2, /kernels would/],
  ],
  "an output": [
    [`${PIC}output o = count(beam by bins(x, 0..1 um, 1e6 + 1))`, 3, /1000000 elements at most/],
    [
      `${PIC}output o = count(beam by [${repeat(3, (k) => `bins(${"xyz"[k]}, 0..1 um, 1e6)`, ",")}])`,
      3,
      /1e18 numbers/,
    ],
    [PIC + repeat(11, (k) => `output o${k} = count(beam by bins(x, 0..1 um, 1e6))`), 3, /outputs would hold 11000000/],
    [`${FINE}output o = t every 1e-8 fs`, 3, /100000001 numbers/],
    [`${FINE}output o = particles(beam) every 1e-7 fs`, 3, /written 10000001 times/],
    [`${PIC.replace("= 10", "= 2e6")}output o = tracks(beam, 1e9)`, 3, /follow 2000000 particles/],
  ],
  "a pic run": [
    [PIC.replace("0.5 fs", "1e-10 fs"), 1, /1e10 steps/],
    [PIC.replace("= 10", "= 1e9"), 2, /GiB, and 4 GiB is the most/],
    [`simulation pic { duration = 1 fs }\n${grid([1e5, 1e5], "um")}`, 2, /4 GiB is the most/],
    // Its rows are stored far longer than they are.
    [`simulation pic { duration = 1 fs }\n${grid([2, 3000, 3000], "um")}`, 2, /4 GiB is the most/],
    [`${PIC}${grid([4], "um")}\nspecies p: electron { density = 1e10 cm^-3; per_cell = 2e6 }`, 4, /`per_cell`/],
  ],
  "a vacuum run": [
    [vacuum([1e9]), 2, /4 GiB is the most/],
    [vacuum([1e5, 1e5, 1e5]), 2, /4 GiB is the most/],
    // Its planes are longer than 31 bits can count.
    [vacuum([1e5, 1e5, 1e5], "order = spectral"), 2, /4 GiB is the most/],
    [vacuum([16], "step = 1e-16 fs"), 1, /1e10 steps/],
  ],
  "a dirac run": [
    [dirac([1e12]), 2, /1e12 cells/],
    [dirac([1000, 1000, 1000]), 2, /4 GiB is the most/],
    [dirac([4096, 4096], "process pair_creation {}\nfield f: potential { V = mc2 * tanh(x / l_C) }"), 2, /The sea/],
  ],
  "a worldline run": [
    [worldline("loops = 1e30"), 1, /1e30 loops/],
    [worldline("", undefined, "lagrangian([u, 0, 0]) for u in points(0..1 l_C, 10001)"), 3, /10001 values/],
  ],
};

for (const [subject, cases] of Object.entries(TOO_LARGE)) {
  Deno.test(`${subject} past a limit is refused`, () => {
    for (const [source, line, cause] of cases) {
      assert.throws(() => plan(source), (error) => assertRefusal(error, line, cause));
    }
  });
}

Deno.test("scripts at the limits are planned", () => {
  const { bytes, declarations, blocks, depth } = SCRIPT_LIMITS;
  plan(PIC.padEnd(bytes));
  plan(PIC + repeat(declarations - 2, (k) => `let a${k} = 1`));
  plan(PIC + repeat(blocks - 1, (k) => `species s${k}: photon {}`));
  plan(`${PIC}output o = tracks(beam, 1e9)`);
  plan(`${PIC}output o = norm([${repeat(400, () => "t", ",")}])\nlet long = [${repeat(30000, () => "1", ",")}]`);
  // Each stage recurses through these, and a derivative is deeper still.
  const levels = depth - 20;
  const deep = `let g(u) = ${"atan(".repeat(20)}u${")".repeat(20)}\n`;
  const call = (inner) => `${"g(".repeat(levels / 20)}${inner}${")".repeat(levels / 20)}`;
  plan(`${PIC}${deep}output o = mean(${call("x / 1 um")} of beam)`);
  plan(worldline("", call("x / 3 l_C")) + deep);
});

Deno.test("a size that comes through a param is refused, when compiling and afterwards", async () => {
  const source = `param n = 10; param m = 10\n${
    PIC.replace("= 10", "= n")
  }output o = count(beam by bins(x, 0..1 um, m))`;
  assert.throws(() => plan(source, { n: 1e12 }), (error) => assertRefusal(error, 3, /4 GiB is the most/));
  assert.throws(() => plan(source, { m: 1e12 }), (error) => assertRefusal(error, 4, /elements at most/));
  await assert.rejects(compile(source, { params: { m: "1e12" } }), (error) => assertRefusal(error, 4, /elements/));
  await assert.rejects(compile(new Uint8Array(2 ** 21)), (error) => assertRefusal(error, 1, /2097152 bytes/));
  const program = await compile(source, { backends: ["webgpu"] });
  await assert.rejects(
    Simulation.create(program, { params: { n: 1e12 } }),
    (error) => assertRefusal(error, 3, /64 GiB/),
  );
});

Deno.test("the check gives up on a script of thousands of errors", () => {
  assert.throws(() => analyse(PIC + repeat(4000, (k) => `let a${k} = unknown${k}`)), ({ diagnostics }) => {
    assert.deepEqual([diagnostics.length, diagnostics.at(-1).code], [SCRIPT_LIMITS.errors + 1, "too-many-errors"]);
    return true;
  });
});

Deno.test("`run` refuses a run that is too large before it compiles a kernel or makes a folder", async () => {
  using place = workspace({ "big.qed": `param n = 10\n${PIC.replace("= 10", "= n")}` });
  const env = { SAUTER_CACHE: place.path("cache") };
  const { code, json } = await place.sauter(["run", "big.qed", "--set", "n=1e9", "--json"], { env });
  assertRefusal(json, 3, /4 GiB is the most/);
  assert.deepEqual([code, [...Deno.readDirSync(place.path())].map(({ name }) => name)], [2, ["big.qed"]]);
});

Deno.test("a particle file that is too large is refused unread", async () => {
  const claim = buildFile((root) => {
    const species = annotate(root, { openPMD: "1.1.0" }).create_group("data").create_group("particles").create_group(
      "e",
    );
    annotate(species.create_group("position").create_group("x"), { value: 0, shape: BigUint64Array.of(10n ** 9n) });
  });
  const files = { "claim.h5": claim, "long.h5": claim, "long.csv": "x,y,z\n" };
  using place = workspace(files);
  // These take no room on the disk.
  Deno.truncateSync(place.path("long.h5"), FILE_LIMITS.hdf5Bytes + 1);
  Deno.truncateSync(place.path("long.csv"), FILE_LIMITS.csvBytes + 1);
  const read = (file) => particleReader(place.path("any.qed"), assert.fail)({ file, species: "e" });
  await assert.rejects(read("claim.h5"), /holds 1e9 particles/);
  await assert.rejects(read("long.h5"), /too large for an openPMD file/);
  await assert.rejects(read("long.csv"), /too large for a CSV/);
});
