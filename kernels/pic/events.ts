// The random events of one step, and the particles born in them.
import type { Process } from "../../dsl/mod.ts";
import { input, type Int, intInput, type Mask, mask, type Real, real, TINY } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import type { Words } from "../math/random.ts";
import { type Point, Scaled } from "../script/scaled.ts";
import type { PicContext, PURPOSES } from "./context.ts";
import type { FeltField } from "./felt_field.ts";
import { frameOf, type Kick } from "./kick.ts";
import { mayHappen, survive, wait } from "./physics/branching.ts";
import { comptonRates, drawEmission } from "./physics/compton.ts";
import { fromFieldBasis, fromFrame, linearAxis, photonFrame, toFieldBasis } from "./physics/kinematics.ts";
import { drawPair, MIN_PAIR_CHI, pairRates } from "./physics/pairs.ts";
import { MAX_CHI } from "./tables/tables.ts";
import { ENERGY_UNIT, INDEX, QUANTUM } from "./units.ts";

/** Far above any sensible step, and low enough that a step always ends. */
const MAX_EMISSIONS = 10_000;

/** The top bit of an id marks a particle that was born in the run. */
const BORN = 1 << 31;

interface Newborn {
  readonly species: number;
  readonly id: Words;
  readonly point: Point;
  readonly u: Vec3;
  readonly polarization: Vec3;
}

/** Writes the events of one species into its step. */
export class Events {
  constructor(readonly context: PicContext, readonly builder: Builder, readonly species: number) {}

  /** Adds `amount`, in m_e c² for one particle, to a tally that the script's totals need. */
  tally(name: "radiated" | "supplied", amount: Real, condition: Mask = mask(true)): void {
    const { totals } = this.context;
    const isNeeded = totals.has("energy_error") || (name === "radiated" && totals.has("radiated_energy"));
    if (isNeeded && amount.value !== 0) {
      this.builder.emit(`tally.${name}`, { amount: amount.mul(input("weight")) }, condition);
    }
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

  /** Any number of emissions in one step, after `kick`. */
  compton(process: Extract<Process, { kind: "compton" }>, kick: Kick, field: FeltField): { u: Vec3; spin: Vec3 } {
    const { context, builder } = this;
    const rates = comptonRates(builder, kick.frame);
    // Most steps hold no emission, and need only the spin's change while it waits.
    const isBusy = mayHappen(rates, this.#draw("waiting"));
    const spin = kick.spin.where(isBusy, survive(kick.spin, rates, real(1)));
    const start = { u: kick.u, spin, centred: kick.centred, timeLeft: real(1) };
    const [end, isCutShort] = builder.repeat(isBusy, MAX_EMISSIONS, start, (state, turn) => {
      const frame = frameOf(context, this.species, state.centred, field);
      const waited = wait(state.spin, comptonRates(builder, frame), state.timeLeft, this.#draw("waiting", turn));
      const quiet = { u: state.u, spin: waited.polarization, centred: state.centred };
      const next = builder.when(waited.happens, quiet, () => {
        const { share, spin, stokes } = drawEmission(
          waited.polarization,
          frame,
          waited.isAlong,
          this.#draw("spectrum", turn)[0],
        );
        const k = state.u.scale(share).named("k");
        this.#emitPhoton(process, k, fromFieldBasis(stokes, linearAxis(k.direction(), frame.a)), turn);
        return { u: state.u.sub(k), spin, centred: state.centred.sub(state.centred.scale(share)) };
      });
      return [{ ...next, timeLeft: state.timeLeft.sub(waited.time) }, waited.happens];
    });
    context.notices.raise(builder, isCutShort, {
      effect: "fail",
      code: "too-many-emissions",
      message: `A particle of \`` +
        `${context.setup.species[this.species].name}\` emitted over ${MAX_EMISSIONS} photons in one step`,
      help: "Shorten `step`",
      place: process.place,
    });
    return end;
  }

  /**
   * A photon's chance to decay in one step. The pair appears where the photon would end the step, so that no current
   * is owed for it.
   *
   * @returns The Stokes vector of a photon that survives.
   */
  breitWheeler(process: Extract<Process, { kind: "breit_wheeler" }>, field: FeltField): Vec3 {
    const { context, builder } = this;
    const [k, stokes] = [Vec3.input("u"), Vec3.input("polarization")];
    const frame = photonFrame(k, field, QUANTUM);
    return builder.when(frame.chi.gt(MIN_PAIR_CHI), { stokes }, () => {
      this.warnAboveTables(frame.chi);
      const axis = linearAxis(frame.n, frame.a);
      const waited = wait(stokes, pairRates(builder, frame, axis), real(1), this.#draw("waiting"));
      builder.when(waited.happens, {}, () => {
        const pair = drawPair(toFieldBasis(waited.polarization, axis), frame, waited.isAlong, this.#draw("spectrum"));
        const { point } = context.geometry.move(context.geometry.storedPoint(), frame.n);
        const u = k.scale(pair.share);
        const [positron, electron] = [pair.positronSpin, pair.electronSpin].map((spin) => fromFrame(frame, spin));
        this.#bear({ species: process.positrons, id: this.#draw("child"), point, u, polarization: positron });
        this.#bear({
          species: process.electrons,
          id: this.#draw("sibling"),
          point,
          u: k.sub(u),
          polarization: electron,
        });
        // The budget counts kinetic energy, and two rest masses have just been taken out of it.
        this.tally("supplied", real(-2));
        builder.emit("gone");
        return {};
      });
      return { stokes: waited.polarization };
    }).stokes;
  }

  #emitPhoton(process: Extract<Process, { kind: "compton" }>, k: Vec3, stokes: Vec3, turn: Int): void {
    const { geometry, constants, setup } = this.context;
    const least = process.minEnergy ? constants.host(process.minEnergy).div(ENERGY_UNIT) : real(0);
    // A photon with no momentum to speak of has no direction either.
    const isKept = k.norm().ge(least).and(k.norm().gt(TINY));
    this.tally("radiated", k.norm(), isKept.not());
    const { point } = geometry.move(
      geometry.storedPoint(),
      setup.species[process.photons].mobile ? k.direction() : Vec3.ZERO,
    );
    this.#bear({ species: process.photons, id: this.#draw("child", turn), point, u: k, polarization: stokes }, isKept);
  }

  #bear({ species, id, point, u, polarization }: Newborn, condition?: Mask): void {
    this.builder.emit(`birth.${species}`, {
      ...this.context.geometry.columns(point),
      ...u.entries("u"),
      ...polarization.entries("polarization"),
      "weight": input("weight"),
      "id.low": id[0],
      "id.high": id[1].or(BORN),
      "generation": this.context.history(this.species, "generation").add(1),
      "birth": INDEX.add(1).toInt(),
      ...this.context.setup.species[species].file && { "birth.given": real(0) },
    }, condition);
  }

  #draw(purpose: keyof typeof PURPOSES, index?: Int): Words {
    return this.context.draw([intInput("id.low"), intInput("id.high")], INDEX.toInt(), purpose, index);
  }
}
