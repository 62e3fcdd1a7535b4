// The checksums are made anew after the damage, so that it reaches what lies behind them.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { checksumOf, pack, unpack } from "../../runtime/checkpoint/container.ts";
import { LocalSession } from "../../runtime/sessions/local.ts";
import { EDITS, fuzz, garble, mutate, succeeds } from "./support.ts";

const stored = (name) => Deno.readFileSync(new URL(`../results/stored/${name}`, import.meta.url));
const build = (name) => compile(stored(name), { readable: [], cache: diskCache });

/** A job of one rank, which reads pieces as any rank does. */
const ALONE = {
  rank: 0,
  size: 1,
  traffic: { bytes: 0, messages: 0 },
  start: (sends, receives) => ({ wait: () => receives.forEach(({ bytes }, k) => bytes.set(sends[k].bytes)) }),
  allGather: (bytes) => [bytes.slice()],
  gather: (bytes) => [bytes.slice()],
  broadcast: (bytes) => bytes.slice(),
  exchange: (parts) => parts.map((part) => part.slice()),
};

/** Restores a run, takes a few steps, reads its results and saves it again. */
async function goOn(program, bytes, pieces, communicator) {
  const store = { place: "", read: (index) => Promise.resolve(pieces[index] ?? new Uint8Array()), write() {} };
  const session = await LocalSession.open(program, { threads: 1, communicator, onDump() {} }, { bytes, pieces: store });
  try {
    const last = Math.min(session.status.progress.step + 2, session.status.progress.steps);
    for (let tries = 0; session.status.progress.step < Math.min(last, session.status.progress.steps); tries++) {
      assert.ok(tries < 2, "it takes no step");
      await session.advance(last);
    }
    await session.results();
    await session.checkpoint(store);
  } finally {
    await session.dispose();
  }
}

async function fuzzContents(program, bytes, pieces = []) {
  const original = { main: await unpack(bytes), pieces: await Promise.all(pieces.map(unpack)) };
  await goOn(program, bytes, pieces);
  if (pieces.length > 0) await goOn(program, bytes, pieces, ALONE);
  const accepted = await fuzz(fc.tuple(EDITS, fc.nat(3)), async ([edits, choice], notes) => {
    const copy = structuredClone(original);
    if (pieces.length > 0 && choice < 2) copy.pieces[choice] = mutate(copy.pieces[choice], edits, notes);
    const packed = await Promise.all(copy.pieces.map((piece) => pack(piece)));
    packed.forEach((piece, k) => copy.main.pieces[k].checksum = checksumOf(piece));
    if (pieces.length === 0 || choice >= 2) copy.main = mutate(copy.main, edits, notes);
    const main = await pack(copy.main, 2);
    return await succeeds(() => goOn(program, main, packed, pieces.length > 0 && edits[0][3] % 2 ? ALONE : undefined));
  }, 0.2);
  assert.ok(accepted > 0, "no case got past the checksum");
}

for (const name of ["cascade", "vacuum", "dirac", "worldline"]) {
  Deno.test(`a checkpoint with wrong contents goes on, or is refused: ${name}`, async () => {
    await fuzzContents(await build(`${name}.qed`), stored(`${name}.checkpoint`));
  });
}

for (
  const [script, stem] of [
    ["run/script.qed", "run/checkpoints/step_00000030"],
    ["vacuum_pieces.qed", "vacuum_pieces"],
    ["dirac_pieces.qed", "dirac_pieces"],
  ]
) {
  Deno.test(`the pieces of two ranks with wrong contents go on, or are refused: ${script}`, async () => {
    const options = {
      readable: [],
      cache: diskCache,
      params: script.startsWith("run") ? { plasma: "2e18 cm^-3" } : {},
    };
    const pieces = [0, 1].map((rank) => stored(`${stem}_${rank}.piece`));
    await fuzzContents(await compile(stored(script), options), stored(`${stem}.checkpoint`), pieces);
  });
}

Deno.test("a checkpoint with wrong contents goes on, or is refused: an open grid with a window and merging", async () => {
  const program = await compile(
    `simulation pic { duration = 12 fs }
    grid { x = 0..4 um; y = 0..2 um; cells = [20, 18]; boundary = [absorbing, periodic]; window_speed = c }
    species hot: electron { density = 1e18 cm^-3; per_cell = 1; temperature = 1 MeV }
    species beam: positron { file = "beam.csv" }
    process merging { on = hot; max_particles = 300 }
    output budget = energy_error every 1 fs
    output paths = tracks(hot, 3) every 1 fs`,
    { readable: [], cache: diskCache },
  );
  const column = (value) => Float64Array.of(value, value / 2);
  const table = { count: 2, position: [2e-6, 1e-6, 0].map(column), momentum: [1e-21, 0, 0].map(column) };
  await using simulation = await Simulation.create(program, { threads: 1, readParticles: () => table, onDump() {} });
  // Whatever the step, a checkpoint that the run itself wrote must pass all checks.
  while (simulation.progress.step < simulation.plan.steps - 3) {
    await simulation.step(3);
    await goOn(program, await simulation.checkpoint());
  }
  await fuzzContents(program, await simulation.checkpoint());
});

Deno.test("a checkpoint with wrong bytes goes on, or is refused", async () => {
  const [program, original] = [await build("dirac.qed"), stored("dirac.checkpoint")];
  const sha256 = (data) => createHash("sha256").update(data).digest();
  await fuzz(fc.tuple(EDITS, fc.boolean()), ([edits, isSealed], notes) => {
    const bytes = garble(original, edits, notes);
    if (isSealed && bytes.length > 32) bytes.set(sha256(sha256(bytes.subarray(0, -32))), bytes.length - 32);
    return succeeds(() => goOn(program, bytes));
  }, 0.4);
});
