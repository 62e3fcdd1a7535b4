// Puts the blocks of a `pic` script together.
import type { PicSetup } from "../../model/mod.ts";
import type { BlockChecker } from "../blocks.ts";
import type { CoreChecker } from "../core.ts";
import { readField, readGrid, readTimed } from "../settings.ts";
import { readProcesses } from "./processes.ts";
import { readAtoms, readSpecies } from "./species.ts";

function checkPic(checker: BlockChecker): PicSetup | undefined {
  const { context } = checker.evaluator;
  const [grid] = checker.readAll(checker.family("grid"), (block) => readGrid(context, block));
  const [simulation] = checker.family("simulation");
  const fields = checker.readAll(checker.family("field"), (block) => readField(context, block));
  const speciesBlocks = checker.family("species");
  const byName = new Map(
    [...checker.species.keys()].map((name) => [name, speciesBlocks.find((block) => block.syntax.name!.name === name)]),
  );
  const ofParticles = speciesBlocks.filter(({ kind }) => kind !== "atom");
  const species = checker.readAll(ofParticles, (block) => readSpecies(context, block, byName));
  const atoms = checker.readAll(speciesBlocks.filter(({ kind }) => kind === "atom"), readAtoms);
  const processes = readProcesses(context, checker.family("process"), byName, species);

  const timed = readTimed(context, simulation);
  return timed && {
    ...timed,
    core: "pic",
    pusher: simulation.word<PicSetup["pusher"]>("pusher") ?? "boris",
    anomaly: simulation.word<PicSetup["anomaly"]>("anomaly") ?? "field_dependent",
    grid,
    fields,
    species,
    atoms,
    processes,
  };
}

export const PIC_CHECKER: CoreChecker = { setup: checkPic };
