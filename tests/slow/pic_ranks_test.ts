// PIC under mpirun. One process is the reference: ranks must give its outputs and its whole state, to the bit.
import assert from "node:assert/strict";
import { pieceFiles } from "../../cli/results/piece_files.ts";
import { unpack } from "../../runtime/checkpoint/container.ts";
import { openPieces } from "../../runtime/checkpoint/pieces.ts";
import { joinPieces } from "../../runtime/pic/joining.ts";
import { resultsIn } from "../mpi/same.ts";
import { workspace } from "../support/cli.ts";
import { mpiTest, onRanks } from "../support/mpi.ts";
import { example } from "../support/run.ts";
import { cellParams } from "../support/scripts.ts";
import { everything, FREE_CASCADE, periodicPlasma, SEEDS } from "../support/split_pic.ts";

function settings(params) {
  return Object.entries(params).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
}

/** Runs `run.qed` on so many ranks, or on 0 without MPI. */
function sauter(place, ranks, more) {
  const args = ["run", "run.qed", "--json", ...more.includes("--threads") ? [] : ["--threads", "1"], ...more];
  return ranks > 0 ? onRanks(place, ranks, args) : place.sauter(args);
}

/** Runs up to a step, and gives all that a user could find there, and the layers that each rank held. */
async function runTo(place, step, ranks, more, out = `out_${ranks}_${step}`) {
  const { code, stderr, json } = await sauter(place, ranks, [...more, "--stop-after", `${step}`, "--out", out]);
  assert.equal(code, 0, stderr + JSON.stringify(json.diagnostics));
  const stem = place.path(out, "checkpoints", `step_${`${step}`.padStart(8, "0")}`);
  const { engine, pieces } = await unpack(Deno.readFileSync(`${stem}.checkpoint`));
  const state = engine ?? await joinPieces(await openPieces(pieces, pieceFiles(stem)));
  const { outputs, diagnostics, files } = resultsIn(place, out);
  return {
    outputs,
    diagnostics,
    files,
    state,
    work: json.timing.particle_steps,
    extents: pieces?.map(({ extent }) => extent),
  };
}

function assertSame(found, expected, what) {
  assert.deepEqual(found.outputs, expected.outputs, `${what}: the outputs`);
  assert.deepEqual(found.diagnostics.filter(({ code }) => code !== "idle-ranks"), expected.diagnostics);
  assert.deepEqual(found.files, expected.files, `${what}: the files`);
  assert.equal(found.work, expected.work);
  const named = ({ species, arrays, tiles }) =>
    Object.entries({ ...species, arrays, counts: tiles.counts, tiles: { tallies: tiles.tallies } })
      .flatMap(([group, members]) => Object.entries(members).map(([name, values]) => [`${group} ${name}`, values]));
  const own = new Map(named(found.state));
  for (const [name, values] of named(expected.state)) {
    const isSame = own.get(name).length === values.length &&
      values.every((value, k) => Object.is(value, own.get(name)[k]));
    assert.ok(isSame, `${what}: ${name} differs`);
  }
}

// Along the last axis the periodic grids end in a layer of 3 cells, of 2, which is too thin for a slab, and in an odd one.
const CASES = {
  "a QED laser-plasma run with a moving window": [example("qed_channel"), { points: 10, crowd: 1 }, 120],
  "a periodic plasma in 1D": [periodicPlasma(1), cellParams([195]), 69],
  "a periodic plasma in 2D": [periodicPlasma(2), cellParams([21, 130]), 69],
  "a periodic plasma in 3D": [periodicPlasma(3), { ...cellParams([9, 10, 45]), crowd: 8 }, 40],
};

for (const [name, [script, params, step]] of Object.entries(CASES)) {
  mpiTest(`${name} is the same to the bit on 1, 2, 3 and 4 ranks`, async () => {
    using place = workspace({ "run.qed": script });
    const alone = await runTo(place, step, 0, settings(params));
    assert.ok(Object.values(alone.state.species).filter(({ weight }) => weight.length > 100).length > 1);
    for (const ranks of [1, 2, 3, 4]) {
      const found = await runTo(place, step, ranks, settings(params));
      assertSame(found, alone, `on ${ranks} ranks`);
      if (ranks > 1) assert.ok(found.extents.every(({ layers }) => layers.first < layers.end), "every rank has a slab");
    }
  });
}

mpiTest("the cuts follow a cloud that crosses the grid", async () => {
  using place = workspace({ "run.qed": periodicPlasma(2) });
  const more = settings({ ...cellParams([5, 256]), steps: 400 });
  // The cloud holds 6 in 7 of the particles, and starts in the first 4 of 16 layers. It moves at 0.97 c, so 0.38 cells in
  // a step: by step 330 it fills the layers 8 to 11.
  const cutAt = async (step) => (await runTo(place, step, 2, more)).extents[0].layers.end;
  assert.ok([2, 3].includes(await cutAt(1)));
  assert.ok([9, 10].includes(await cutAt(330)));
});

function windowIn1D(cells) {
  return everything({ sides: ["absorbing"], window: 0.9, smoothing: 1, cells: [cells] });
}

/** Each has the ranks of three legs, which end at steps 7, 16 and 25. */
const LEGS = {
  "conductors, Cowan's solver and smoothing in 2D": [
    everything({ sides: ["absorbing", "reflecting"], solver: "cowan", smoothing: 2, cells: [20, 60] }),
    [4, 2, 3],
    ["--precision", "f64", "--threads", "2", ...settings({ most: 4000 })],
  ],
  "a window along the cut axis in 1D": [windowIn1D(150), [3, 0, 2], settings({ most: 400 })],
  "a cascade without a grid, and particles from a file": [FREE_CASCADE, [0, 3, 2], []],
};

for (const [name, [script, legs, more]] of Object.entries(LEGS)) {
  mpiTest(`a run that merges goes on from ${legs.join(" to ")} ranks, with ${name}`, async () => {
    using place = workspace({ "run.qed": script, "seeds.csv": SEEDS });
    const alone = await runTo(place, 25, 0, more);
    const { weight, generation } = alone.state.species.light;
    assert.ok(generation.some((count) => count > 0) && new Set(weight).size > 5, "photons have been born, and merged");
    let found;
    for (const [leg, ranks] of legs.entries()) {
      found = await runTo(place, 7 + 9 * leg, ranks, leg > 0 ? [...more, "--resume"] : more, "legs");
    }
    assertSame(found, alone, "in legs");
  });
}

mpiTest("ranks for which no layer is left stay idle, with a warning", async () => {
  for (
    const [script, params, limit] of [
      [
        periodicPlasma(2),
        cellParams([20, 17]),
        /^Only 1 of the 3 ranks can take part: .* along y, in layers of 16 cells$/,
      ],
      [
        windowIn1D(20),
        { most: 80 },
        /^Only 2 of the 3 ranks can take part: .* along x, in layers of 32 cells$/,
      ],
    ]
  ) {
    using place = workspace({ "run.qed": script });
    const found = await runTo(place, 8, 3, settings(params));
    assertSame(found, await runTo(place, 8, 0, settings(params)), "with idle ranks");
    assert.match(found.diagnostics.find(({ code }) => code === "idle-ranks").message, limit);
  }
});

mpiTest("--max-memory is for all ranks together, and stops them where it stops one process", async () => {
  using place = workspace({ "run.qed": FREE_CASCADE.replace(/process merging.*/, ""), "seeds.csv": SEEDS });
  const stopped = async (ranks) => {
    const { code, json } = await sauter(place, ranks, ["--max-memory", "200kB", "--out", `out_${ranks}`]);
    return { code, diagnostics: json.diagnostics };
  };
  const alone = await stopped(0);
  assert.deepEqual([alone.code, alone.diagnostics.at(-1).code], [3, "memory-limit"]);
  assert.deepEqual(await stopped(2), alone);
  assert.equal((await sauter(place, 3, ["--resume", "--out", "out_2"])).code, 0);
});
