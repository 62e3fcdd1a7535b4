// Puts the blocks of a `pic` script together.
import type { PicSetup } from "../../model/mod.ts";
import type { BlockChecker, CheckedBlock } from "../blocks.ts";
import type { CoreChecker } from "../core.ts";
import { readLaser } from "../laser.ts";
import { readField, readTimed } from "../settings.ts";
import { readProcesses } from "./processes.ts";
import { readIncoming, readPicGrid, readSmoothing } from "./sides.ts";
import { readAtoms, readSpecies } from "./species.ts";

function checkPic(checker: BlockChecker): PicSetup | undefined {
  const { context } = checker.evaluator;
  const [grid] = checker.readAll(checker.family("grid"), (block) => readPicGrid(context, block));
  const simulations = checker.family("simulation");
  const [simulation] = simulations;
  const [smoothing] = checker.readAll(simulations, (block) => readSmoothing(context, block));
  const fieldBlocks = checker.family("field");
  const ofKinds = (...kinds: string[]): CheckedBlock[] => fieldBlocks.filter(({ kind }) => kinds.includes(kind));
  const fields = checker.readAll(ofKinds("prescribed", "initial"), (block) => readField(context, block));
  const lasers = checker.readAll(ofKinds("laser"), (block) => readLaser(context, block));
  const incoming = checker.readAll(ofKinds("incoming"), (block) => readIncoming(context, block, grid));
  const speciesBlocks = checker.family("species");
  const byName = new Map(
    [...checker.species.keys()].map((name) => [name, speciesBlocks.find((block) => block.syntax.name!.name === name)]),
  );
  const ofParticles = speciesBlocks.filter(({ kind }) => kind !== "atom");
  const species = checker.readAll(ofParticles, (block) => readSpecies(context, block, byName, grid));
  const atoms = checker.readAll(
    speciesBlocks.filter(({ kind }) => kind === "atom"),
    (block) => readAtoms(context, block),
  );
  const processes = readProcesses(context, checker.family("process"), byName, species);

  const timed = readTimed(context, simulation);
  return timed && {
    ...timed,
    core: "pic",
    pusher: simulation.word<PicSetup["pusher"]>("pusher") ?? "boris",
    solver: simulation.word<PicSetup["solver"]>("solver") ?? "yee",
    smoothing,
    anomaly: simulation.word<PicSetup["anomaly"]>("anomaly") ?? "field_dependent",
    grid,
    fields,
    lasers,
    incoming,
    species,
    atoms,
    processes,
  };
}

export const PIC_CHECKER: CoreChecker = { setup: checkPic };
