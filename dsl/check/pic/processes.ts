// Which species a process acts on and fills, and which processes cannot act together.
import type { ParticleKind, Process } from "../../model/mod.ts";
import { PROCESSES } from "../../schema/processes.ts";
import { listing } from "../../suggest.ts";
import type { CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import type { SpeciesBlocks } from "./species.ts";
import { attempt, Slip, slip } from "../value.ts";

/** Compton scattering already holds the recoil and the spin flips that these two stand in for. */
const AVERAGES_OF_COMPTON = ["radiation_reaction", "radiative_polarization"];

class ProcessReader {
  readonly #names: string[];

  constructor(readonly context: Context, readonly species: SpeciesBlocks) {
    this.#names = [...species.keys()];
  }

  read(block: CheckedBlock): Process {
    const common = { place: this.context.report.place(block.head), on: this.#on(block) };
    switch (block.kind) {
      case "compton": {
        const minEnergy = block.get("min_energy", "number")?.value;
        return { ...common, kind: "compton", photons: this.#product(block, "photon"), minEnergy };
      }
      case "breit_wheeler": {
        const [electrons, positrons] = [this.#product(block, "electron"), this.#product(block, "positron")];
        this.#warnOfLoneCharges(block, electrons, positrons);
        return { ...common, kind: "breit_wheeler", electrons, positrons };
      }
      case "radiation_reaction": {
        const model = block.get("model", "choice")?.value[0] === "quantum" ? "quantum" : "classical";
        return { ...common, kind: "radiation_reaction", model };
      }
      default:
        return { ...common, kind: "radiative_polarization" };
    }
  }

  #flag(index: number, key: string): boolean | undefined {
    return this.species.get(this.#names[index])?.get(key, "flag")?.value;
  }

  /** The species that `key` names or, if it is left out, all of the kinds that it takes. */
  #candidates(block: CheckedBlock, key: string): number[] {
    const named = block.get(key, "choice");
    if (named) return [...new Set(named.value)].map((name) => this.#names.indexOf(name));
    if (!block.lacks(key) || [...this.species.values()].includes(undefined)) throw new Slip();
    const { kinds } = PROCESSES[block.kind].keys[key] as { kinds: readonly ParticleKind[] };
    const fitting = this.#names.flatMap((name, index) =>
      kinds.some((kind) => kind === this.species.get(name)!.kind) ? [index] : []
    );
    if (fitting.length > 0) return fitting;
    const message = `\`${block.kind}\` needs a species of kind ${listing(kinds)} to ` +
      `${key === "on" ? "act on" : "fill"}`;
    throw slip(block.head, "missing-species", message, `Declare one: \`species ${kinds[0]}s: ${kinds[0]} {}\``);
  }

  #on(block: CheckedBlock): number[] {
    const candidates = this.#candidates(block, "on");
    const mobile = candidates.filter((index) => this.#flag(index, "mobile") !== false);
    if (mobile.length === candidates.length || (mobile.length > 0 && !block.written.has("on"))) return mobile;
    const frozen = this.#names[candidates.find((index) => !mobile.includes(index))!];
    const message = `\`${block.kind}\` cannot act on \`${frozen}\`, which is not mobile`;
    throw slip(
      block.get("on", "choice")?.span ?? block.head,
      "wrong-species",
      message,
      "Remove `mobile = false`, or the process",
    );
  }

  #product(block: CheckedBlock, kind: ParticleKind): number {
    const candidates = this.#candidates(block, `${kind}s`);
    if (candidates.length === 1) return candidates[0];
    const names = candidates.map((index) => this.#names[index]);
    const message = `The ${kind}s of \`${block.kind}\` could go to ${listing(names)}`;
    throw slip(block.head, "missing-key", message, `Say which: \`${kind}s = ${names[0]}\``);
  }

  #warnOfLoneCharges(block: CheckedBlock, electrons: number, positrons: number): void {
    if (
      !this.context.gridAxes || (this.#flag(electrons, "test") ?? false) === (this.#flag(positrons, "test") ?? false)
    ) return;
    this.context.report.warn(block.head, {
      code: "lone-charges",
      message: "Only one particle of each pair deposits its charge, which breaks Gauss's law",
      help: `Make both \`${this.#names[electrons]}\` and \`${this.#names[positrons]}\` test species, or neither`,
    });
  }
}

export function readProcesses(context: Context, blocks: readonly CheckedBlock[], species: SpeciesBlocks): Process[] {
  const reader = new ProcessReader(context, species);
  const processes: Process[] = [];
  for (const block of blocks) {
    attempt(context.report, () => {
      const process = reader.read(block);
      for (const earlier of processes) {
        const shared = process.on.find((index) => earlier.on.includes(index));
        const kinds = [earlier.kind, process.kind];
        const overlap = kinds.includes("compton") && kinds.some((kind) => AVERAGES_OF_COMPTON.includes(kind));
        if (shared === undefined || (kinds[0] !== kinds[1] && !overlap)) continue;
        throw slip(
          block.head,
          "conflicting-processes",
          `\`${[...species.keys()][shared]}\` already undergoes \`${earlier.kind}\` (line ${earlier.place.line}), ` +
            `so \`${process.kind}\` would count its effect twice`,
          "Remove one, or give them different species with `on`",
        );
      }
      processes.push(process);
    });
  }
  return processes;
}
