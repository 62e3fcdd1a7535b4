// What all random events of one step share: their draws, their tallies, and the particles born in them.
import type { Process } from "../../dsl/mod.ts";
import { input, type Int, int, intInput, type IntLike, type Mask, mask, type Real, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import type { Words } from "../math/random.ts";
import { Scaled } from "../script/scaled.ts";
import { velocityOf } from "./attributes.ts";
import type { PicContext, PURPOSES } from "./context.ts";
import { fly } from "./sides.ts";
import { MAX_CHI } from "./tables/tables.ts";
import { INDEX } from "./units.ts";

/** Far above any sensible step, and low enough that a step always ends. */
const MAX_TURNS = 10_000;
/** The index of a draw holds its turn, and its process above this many bits. */
const TURN_BITS = 14;

/** The top bit of an id marks a particle that was born in the run. */
const BORN = 1 << 31;

export interface Newborn {
  readonly species: number;
  readonly id: Words;
  readonly u: Vec3;
  readonly polarization: Vec3;
  readonly weight: Real;
  /** What takes it from where its parent starts the step to where it is born. By default its own. */
  readonly velocity?: Vec3;
}

/** The random words of one process, for one particle and step. */
export type Dice = (purpose: keyof typeof PURPOSES, turn?: IntLike) => Words;

/** A way for a particle to end within the step. Of several, the earliest wins. */
export interface Fate {
  readonly happens: Mask;
  /** In steps. */
  readonly time: Real;
  /** Writes what takes the place of a particle with this weight and polarization. */
  fulfil(weight: Real, polarization: Vec3): void;
}

/** Writes the events of one species into its step. */
export class Events {
  constructor(readonly context: PicContext, readonly builder: Builder, readonly species: number) {}

  diceOf(process: Process): Dice {
    const { context } = this;
    // A species has one of these at most, and they keep their numbers whatever else the script holds.
    const isOfField = process.kind === "compton" || process.kind === "breit_wheeler";
    const stream = isOfField ? 0 : context.setup.processes.indexOf(process) + 1;
    const id = [intInput("id.low"), intInput("id.high")] as const;
    return (purpose, turn = 0) => context.draw(id, INDEX.toInt(), purpose, int(turn).or(stream << TURN_BITS));
  }

  /** Adds `amount`, in m_e c² for one particle, to a tally that the script's totals need. */
  tally(name: "radiated" | "supplied", amount: Real, condition: Mask = mask(true), weight = input("weight")): void {
    const { totals } = this.context;
    const isNeeded = totals.has("energy_error") || (name === "radiated" && totals.has("radiated_energy"));
    if (isNeeded && amount.value !== 0) this.builder.emit(`tally.${name}`, { amount: amount.mul(weight) }, condition);
  }

  warnAboveTables(chi: Real): void {
    const { name, place } = this.context.setup.species[this.species];
    this.context.notices.raise(this.builder, chi.gt(MAX_CHI).and(chi.isFinite()), {
      effect: "warn",
      code: "chi-beyond-tables",
      message: `\`${name}\` reached χ = {0}, above the tables' ${MAX_CHI}, so rates follow their power laws from here`,
      help: "Near χ = 1600 perturbative QED itself is in doubt; treat the results as estimates",
      place,
    }, [[Scaled.of(chi), ""]]);
  }

  /** Repeats `body` until it says that the step is used up. `excess` says what too many turns mean, with {} for them. */
  repeat<State extends Readonly<Record<string, Real | Mask | Vec3>>>(
    { place }: Process,
    excess: string,
    [enter, start]: readonly [Mask, State],
    body: (state: State, turn: Int) => [State, Mask],
  ): State {
    const [end, isCutShort] = this.builder.repeat(enter, MAX_TURNS, start, body);
    const { name } = this.context.setup.species[this.species];
    this.context.notices.raise(this.builder, isCutShort, {
      effect: "fail",
      code: "too-many-emissions",
      message: `A particle of \`${name}\` ${excess.replace("{}", `over ${MAX_TURNS}`)} in one step`,
      help: "Shorten `step`",
      place,
    });
    return end;
  }

  /** A particle first exists at the end of the step. */
  bear({ species, id, u, polarization, weight, velocity }: Newborn, condition?: Mask): void {
    const { context } = this;
    const { mobile, file } = context.setup.species[species];
    const flight = velocity ?? (mobile ? velocityOf(context, species, u) : Vec3.ZERO);
    const { point, u: after, mirrored = polarization } = fly(context, species, u, flight, polarization);
    this.builder.emit(`birth.${species}`, {
      ...context.geometry.columns(point),
      ...after.entries("u"),
      ...context.traits[species].isPolarized && mirrored.entries("polarization"),
      "weight": weight,
      "id.low": id[0],
      "id.high": id[1].or(BORN),
      "generation": context.history(this.species, "generation").add(1),
      "birth": INDEX.add(1).toInt(),
      ...file && { "birth.given": real(0) },
    }, condition);
  }

  /**
   * The positron and the electron that a photon turns into. They appear where it would end the step, so that no current
   * is owed for them.
   */
  bearPair(
    process: Extract<Process, { positrons: number }>,
    weight: Real,
    velocity: Vec3,
    leptons: readonly Pick<Newborn, "u" | "polarization">[],
  ): void {
    const dice = this.diceOf(process);
    this.bear({ ...leptons[0], species: process.positrons, id: dice("child"), weight, velocity });
    this.bear({ ...leptons[1], species: process.electrons, id: dice("sibling"), weight, velocity });
    // The budget counts kinetic energy, and two rest masses have just been taken out of it.
    this.tally("supplied", real(-2), mask(true), weight);
  }
}
