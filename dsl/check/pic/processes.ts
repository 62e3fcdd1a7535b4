// Which species a process acts on and fills, and which processes cannot act together.
import type { Process, ProcessOf, Species, SpeciesKind } from "../../model/mod.ts";
import { PROCESSES } from "../../schema/processes.ts";
import { listing } from "../../suggest.ts";
import { leavesOf, type Term } from "../../term.ts";
import { ENERGY } from "../../units/dimension.ts";
import { SI } from "../../units/units.ts";
import type { CheckedBlock, Setting } from "../blocks.ts";
import type { Context } from "../context.ts";
import { requireAttribute } from "../scope.ts";
import { attempt, Slip, slip } from "../value.ts";
import type { SpeciesBlocks } from "./species.ts";

/** In joules. The number of photons grows only as its logarithm. */
const SOFTEST_BREMSSTRAHLUNG = 1e4 * SI.q_e;

/** Compton scattering already holds the recoil and the spin flips that these two stand in for. */
const AVERAGES_OF_COMPTON = ["radiation_reaction", "radiative_polarization"];

class ProcessReader {
  readonly #names: string[];

  /** @param sound Those of the species that could be read. */
  constructor(readonly context: Context, readonly species: SpeciesBlocks, readonly sound: readonly Species[]) {
    this.#names = [...species.keys()];
  }

  read(block: CheckedBlock): Process {
    const place = this.context.report.place(block.head);
    const kind = block.kind as Process["kind"];
    if (kind === "conversion") return { place, kind, ...this.#conversion(block) };
    const on = this.#on(block, (index) => kind !== "force" || this.#kind(index) !== "photon");
    const collapse = block.get("collapse", "flag")?.value ?? false;
    const minEnergy = block.get("min_energy", "number")?.value;
    switch (kind) {
      case "compton":
        return { place, on, kind, photons: this.#one(block, "photons"), minEnergy, collapse };
      case "breit_wheeler":
        return { place, on, kind, ...this.#pair(block), boost: this.#boost(block), collapse };
      case "radiation_reaction":
        return { place, on, kind, model: block.word<"quantum">("model") ?? "classical" };
      case "bremsstrahlung": {
        const least = minEnergy ?? this.context.terms.constant(SOFTEST_BREMSSTRAHLUNG, ENERGY);
        return { place, on, kind, target: this.#target(block), photons: this.#one(block, "photons"), minEnergy: least };
      }
      case "bethe_heitler":
        return { place, on, kind, target: this.#target(block), ...this.#pair(block) };
      case "merging":
        return { place, on, kind, maxParticles: block.get("max_particles", "number")?.value };
      case "force":
        return { place, on, kind, force: this.#formula(block.get("force", "vector"), on) };
      default:
        return { place, on, kind };
    }
  }

  #kind(index: number): string | undefined {
    return this.species.get(this.#names[index])?.kind;
  }

  #charge(index: number): Term {
    const species = this.sound.find(({ name }) => name === this.#names[index]);
    if (species === undefined) throw new Slip();
    return species.charge;
  }

  #flag(index: number, key: string): boolean | undefined {
    return this.species.get(this.#names[index])?.get(key, "flag")?.value;
  }

  /** The species that `key` names or, if it is left out, all of the kinds that it takes. */
  #candidates(block: CheckedBlock, key: string): number[] {
    const named = block.get(key, "choice");
    if (named) return [...new Set(named.value)].map((name) => this.#names.indexOf(name));
    if (!block.lacks(key) || [...this.species.values()].includes(undefined)) throw new Slip();
    const { kinds } = PROCESSES[block.kind].keys[key] as { kinds: readonly SpeciesKind[] };
    const fitting = this.#names.flatMap((name, index) =>
      kinds.some((kind) => kind === this.species.get(name)!.kind) ? [index] : []
    );
    if (fitting.length > 0) return fitting;
    const message = `\`${block.kind}\` needs a species of kind ${listing(kinds)} to ` +
      `${{ on: "act on", target: "hit" }[key] ?? "fill"}`;
    const settings = kinds[0] === "atom" ? " Z = 79; density = 6e22 cm^-3 " : "";
    throw slip(
      block.head,
      "missing-species",
      message,
      `Declare one: \`species ${kinds[0]}s: ${kinds[0]} {${settings}}\``,
    );
  }

  /** @param fits Narrows the species that it acts on by default, unless that leaves none. */
  #on(block: CheckedBlock, fits: (index: number) => boolean): number[] {
    const all = this.#candidates(block, "on");
    const candidates = !block.written.has("on") && all.some(fits) ? all.filter(fits) : all;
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

  #one(block: CheckedBlock, key: string): number {
    const candidates = this.#candidates(block, key);
    if (candidates.length === 1) return candidates[0];
    const names = candidates.map((index) => this.#names[index]);
    const message = `The ${key} of \`${block.kind}\` could ${key === "target" ? "be" : "go to"} ${listing(names)}`;
    throw slip(block.head, "missing-key", message, `Say which: \`${key} = ${names[0]}\``);
  }

  #pair(block: CheckedBlock): { electrons: number; positrons: number } {
    const [electrons, positrons] = [this.#one(block, "electrons"), this.#one(block, "positrons")];
    this.#warnOfLoneCharges(block, "Only one particle of each pair deposits its charge", electrons, positrons);
    return { electrons, positrons };
  }

  #boost(block: CheckedBlock): Term | undefined {
    const { terms } = this.context;
    const boost = block.get("boost", "number");
    if (boost === undefined) return undefined;
    this.context.require(terms.apply("le", terms.one, boost.value), boost.value, boost.span, {
      code: "out-of-range",
      message: "`boost` must be 1 or more, but is {}",
      help: "A pair cannot weigh more than its photon",
    });
    return boost.value;
  }

  #target(block: CheckedBlock): number {
    const target = this.#one(block, "target");
    if (this.#kind(target) === "atom") return target;
    const [name, span] = [this.#names[target], block.get("target", "choice")?.span ?? block.head];
    if (this.context.gridAxes === 0) {
      const message = `Without a grid, the ions of \`${name}\` have no density to be a target`;
      throw slip(span, "needs-grid", message, "Make the target an `atom` species, or add a `grid` block");
    }
    if (!this.species.get(name)?.lacks("Z")) return target;
    throw slip(
      span,
      "missing-key",
      `As a target, \`${name}\` needs \`Z\``,
      "Add its atomic number beside its `charge`",
    );
  }

  /** A formula of attributes, all of which each of the species `on` must have. */
  #formula<Formula extends Setting<"number"> | Setting<"vector">>(formula: Formula | undefined, on: number[]): Formula {
    if (formula === undefined) throw new Slip();
    for (const { op, name } of leavesOf([formula.value].flat())) {
      for (const index of op === "variable" ? on : []) {
        requireAttribute(formula.span, name!.split(".")[0], this.#names[index], this.#kind(index));
      }
    }
    return formula;
  }

  #conversion(block: CheckedBlock): Pick<ProcessOf<"conversion">, "on" | "rate" | "into"> {
    const { context } = this;
    const { terms } = context;
    const into = block.lacks("into") ? undefined : this.#one(block, "into");
    const charge = into === undefined ? terms.zero : this.#charge(into);
    const gapOf = (index: number): Term => terms.apply("sub", this.#charge(index), charge);
    const keepsCharge = (index: number): Term =>
      terms.apply("le", terms.apply("abs", gapOf(index)), terms.constant(1e-12 * SI.q_e));
    const on = this.#on(block, (index) => index !== into && context.valueOf(keepsCharge(index)) !== 0);
    const span = block.get("into", "choice")?.span ?? block.get("on", "choice")?.span ?? block.head;
    for (const index of on) {
      const name = this.#names[index];
      if (index === into) {
        throw slip(
          span,
          "wrong-species",
          `\`${name}\` cannot turn into itself`,
          "Declare another species to receive it",
        );
      }
      const change = into === undefined ? `Removing \`${name}\`` : `Turning \`${name}\` into \`${this.#names[into]}\``;
      context.require(keepsCharge(index), gapOf(index), span, {
        code: "charge-not-conserved",
        message: `${change} would not conserve charge: each particle would lose {}`,
        help: "Give `into` a species of the same charge. Only neutral particles can be removed",
      });
      if (into !== undefined && context.valueOf(charge) !== 0) {
        this.#warnOfLoneCharges(
          block,
          "A particle deposits its charge on only one side of the conversion",
          index,
          into,
        );
      }
    }
    return { on, into, rate: this.#formula(block.get("rate", "number"), on) };
  }

  #warnOfLoneCharges(block: CheckedBlock, cause: string, first: number, second: number): void {
    if (!this.context.gridAxes || (this.#flag(first, "test") ?? false) === (this.#flag(second, "test") ?? false)) {
      return;
    }
    this.context.report.warn(block.head, {
      code: "lone-charges",
      message: `${cause}, which breaks Gauss's law`,
      help: `Make both \`${this.#names[first]}\` and \`${this.#names[second]}\` test species, or neither`,
    });
  }
}

/** Whether two processes on one species would count one effect twice. Forces, conversions and targets add up. */
function overlap(first: Process, second: Process): boolean {
  const kinds = [first.kind, second.kind];
  if (first.kind !== second.kind) {
    return kinds.includes("compton") && kinds.some((kind) => AVERAGES_OF_COMPTON.includes(kind));
  }
  if ("target" in first && "target" in second) return first.target === second.target;
  return first.kind !== "force" && first.kind !== "conversion";
}

export function readProcesses(
  context: Context,
  blocks: readonly CheckedBlock[],
  species: SpeciesBlocks,
  sound: readonly Species[],
): Process[] {
  const reader = new ProcessReader(context, species, sound);
  const processes: Process[] = [];
  for (const block of blocks) {
    attempt(context.report, () => {
      const process = reader.read(block);
      for (const earlier of processes) {
        const shared = process.on.find((index) => earlier.on.includes(index));
        if (shared === undefined || !overlap(earlier, process)) continue;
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
