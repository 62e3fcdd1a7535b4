// What all parts of the PIC compiler know of one script.
import {
  leavesOf,
  type Measurement,
  type Model,
  type PicSetup,
  type Process,
  type ProcessOf,
  SI,
  type Term,
} from "../../dsl/mod.ts";
import { PIC_VARIABLES } from "../../runtime/program/pic_plan.ts";
import type { Precision } from "../../runtime/program/program.ts";
import { host, input, type Int, int, intInput, type IntLike, type Real, real } from "../ir/expr.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { threefry, type Words } from "../math/random.ts";
import { LaserField } from "../physics/laser.ts";
import { Compilation } from "../script/compilation.ts";
import { type Point, Scaled } from "../script/scaled.ts";
import { type Resolver, Translator } from "../script/translate.ts";
import { Geometry } from "./geometry.ts";
import type { Column } from "./kernels.ts";
import { TIME } from "./units.ts";

/** What the script leaves a species to store and do. */
export interface Traits {
  /** In the electron's e and m_e. A photon's momentum is counted in m_e c, so it has 1 for its mass here. */
  readonly charge: Real;
  readonly mass: Real;
  readonly isPhoton: boolean;
  /** It has a spin or Stokes vector that can differ from zero. */
  readonly isPolarized: boolean;
  /** Processes or a file add particles to it, so each keeps its generation and its birth. */
  readonly isFilled: boolean;
  /** It flies straight through empty space, so its position follows from its birth and it is never stepped. */
  readonly isBallistic: boolean;
  readonly hasCharge: boolean;
}

/** Keeps the random numbers of different uses apart. */
export const PURPOSES = {
  script: 0,
  placement: 1,
  thermal: 2,
  waiting: 3,
  spectrum: 4,
  child: 5,
  sibling: 6,
  collapse: 7,
} as const;

/** The step number in the counter of draws made at the start. */
export const LOADING: Int = int(-1);

export class PicContext extends Compilation<PicSetup> {
  readonly geometry: Geometry;
  readonly lasers: readonly LaserField[];
  readonly traits: readonly Traits[];
  /** The totals that outputs and expectations use. */
  readonly totals: ReadonlySet<string>;

  constructor(model: Model<PicSetup>, precision: Precision) {
    super(model, precision);
    const measurements: Measurement[] = [...model.outputs, ...model.dumps, ...model.expectations];
    this.totals = new Set(namesOf("total", measurements.flatMap(({ components }) => components)));
    const coordinates = namesOf("variable", this.#termsOfPosition(measurements));
    if (model.dumps.some(({ recording, onRequest }) => recording.set !== "grid" && !onRequest)) {
      coordinates.push(...AXES);
    }
    const tracked = AXES.map((name, k) => k < (this.setup.grid?.axes.length ?? 3) || coordinates.includes(name));
    this.geometry = new Geometry(this.setup, tracked, this.constants);
    this.lasers = this.setup.lasers.map((laser) =>
      new LaserField(laser, this.constants, this.geometry.dimensions || 3)
    );
    this.traits = this.setup.species.map((_, index) => this.#traitsOf(index));
  }

  /** The processes of this kind that act on a species. */
  processes<Kind extends Process["kind"]>(species: number, kind: Kind): ProcessOf<Kind>[] {
    return this.setup.processes.filter((process) => process.kind === kind && process.on.includes(species)) as never;
  }

  /** For a kind that can act on a species only once. */
  process<Kind extends Process["kind"]>(species: number, kind: Kind): ProcessOf<Kind> | undefined {
    return this.processes(species, kind)[0];
  }

  /** The ion species that are targets. Their densities are the program's first moments, in this order. */
  get ionTargets(): number[] {
    const targets = this.setup.processes.flatMap((process) => "target" in process ? [process.target] : []);
    return [...new Set(targets)].filter((target) => target < this.setup.species.length);
  }

  columns(species: number): Column[] {
    const { isPolarized, isFilled } = this.traits[species];
    const position = Object.entries(this.geometry.columns(this.geometry.storedPoint()));
    const reals = [
      ...Object.keys({ ...Vec3.ZERO.entries("u"), ...isPolarized ? Vec3.ZERO.entries("polarization") : {} }),
      "weight",
      ...this.setup.species[species].file ? ["birth.given"] : [],
    ];
    return [
      ...position.map(([name, { type }]) => ({ name, type } as Column)),
      ...reals.map((name): Column => ({ name, type: "real" })),
      ...["id.low", "id.high", ...isFilled ? ["generation", "birth"] : []].map((name): Column => ({
        name,
        type: "int",
      })),
    ];
  }

  /** The stored spin or Stokes vector. */
  polarization(species: number): Vec3 {
    return this.traits[species].isPolarized ? Vec3.input("polarization") : Vec3.ZERO;
  }

  /** `generation`, or `birth`: the number of steps taken when the particle first existed. */
  history(species: number, column: "generation" | "birth"): Int {
    return this.traits[species].isFilled ? intInput(column) : int(0);
  }

  /** The time of birth that a file gave a particle, in steps. Its `birth` is 0. */
  givenBirth(species: number): Real {
    return this.setup.species[species].file ? input("birth.given") : real(0);
  }

  /** Two random words, as a pure function of the seed, a particle's id, the step, and what they are for. */
  draw([low, high]: Words, step: Int, purpose: keyof typeof PURPOSES, index: IntLike = 0): Words {
    const seed = this.constants.host(this.setup.seed);
    // An odd factor spreads neighbouring seeds far apart, away from the few bits in which ids differ.
    const [near, far] = [seed, seed.div(2 ** 32).floor()].map((part) => part.toInt().mul(0x9e3779b1));
    const salt = this.setup.species.some(({ file }) => file) ? host(PIC_VARIABLES.salt).toInt() : 0;
    return threefry([low.xor(far.add(salt)), high.xor(near)], [step, int(index).or(PURPOSES[purpose] << 24)]);
  }

  /** Translates formulas of x, y, z and t at `point`, and leaves other names to `otherwise`. */
  at(point: Point, otherwise?: Resolver): Translator {
    return new Translator((leaf) => {
      const axis = leaf.op === "variable" ? (AXES as readonly string[]).indexOf(leaf.name!) : -1;
      if (axis >= 0) return this.geometry.coordinate(point, axis);
      return leaf.op === "variable" && leaf.name === "t" ? Scaled.of(TIME) : otherwise!(leaf);
    });
  }

  /** The formulas that are evaluated at a particle's position. */
  #termsOfPosition(measurements: readonly Measurement[]): Term[] {
    const { fields, species, atoms, processes } = this.setup;
    const vectors = [
      ...fields.flatMap(({ kind, E, B }) => kind === "prescribed" ? [E, B] : []),
      ...species.flatMap(({ momentum, polarization }) => [momentum, polarization]),
    ];
    const reductions = measurements.flatMap(({ reductions }) => reductions).filter(({ set }) => set !== "grid");
    return [
      ...vectors.flatMap((vector) => vector?.value ?? []),
      ...atoms.map(({ density }) => density.value),
      ...processes.flatMap((own) => "force" in own ? own.force.value : "rate" in own ? own.rate.value : []),
      ...species.flatMap(({ temperature }) => temperature?.value ?? []),
      ...reductions.flatMap((
        { values, where, bins },
      ) => [...values, ...where ? [where] : [], ...bins.map(({ quantity }) => quantity)]),
    ];
  }

  #traitsOf(index: number): Traits {
    const { kind, charge, mass, polarization, test, mobile, file, gFactor } = this.setup.species[index];
    const isPhoton = kind === "photon";
    const { processes } = this.setup;
    const isFilled = processes.some((process) => productsOf(process).includes(index));
    const isPolarizing = (["compton", "breit_wheeler", "radiative_polarization"] as const).some((kind) =>
      this.process(index, kind)
    );
    const isGiven = file !== undefined || (polarization?.value.some((term) => term.value !== 0) ?? false);
    return {
      charge: this.constants.host(charge).div(SI.q_e),
      mass: isPhoton ? real(1) : this.constants.host(mass).div(SI.m_e),
      isPhoton,
      isPolarized: (kind !== "ion" || gFactor !== undefined) && (isFilled || isPolarizing || isGiven),
      isFilled: isFilled || file !== undefined,
      isBallistic: isPhoton && mobile && this.setup.grid === undefined &&
        !processes.some(({ on }) => on.includes(index)),
      hasCharge: !isPhoton && !test && this.setup.grid !== undefined,
    };
  }
}

/** The species that a process fills. */
export function productsOf(process: Process): number[] {
  if ("photons" in process) return [process.photons];
  if ("electrons" in process) return [process.electrons, process.positrons];
  return process.kind === "conversion" && process.into !== undefined ? [process.into] : [];
}

function namesOf(op: Term["op"], terms: readonly Term[]): string[] {
  return leavesOf(terms).flatMap((leaf) => leaf.op === op ? [leaf.name!] : []);
}
