// Prints loops that run a routine over the particles of a page. The code has these locals: `tile`, `page` (its first
// column), `bytes` (how much of each column is filled), `s` (the scratch memory) and `now` (the step's uniforms).
import { FIELD_ARRAYS } from "../../../../runtime/program/pic_plan.ts";
import type { Notice } from "../../../../runtime/program/program.ts";
import { UNIFORM_BYTES } from "../../../../runtime/program/wasm_abi.ts";
import type { Int } from "../../../ir/expr.ts";
import type { Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import {
  arrayIndex,
  type Column,
  parseGridInput,
  type PicKernels,
  type ReductionKernels,
} from "../../../pic/kernels.ts";
import { braces } from "../../printer.ts";
import type { Emitter } from "../emitter.ts";
import type { Scratch } from "./scratch.ts";
import type { Shuffles } from "./shuffles.ts";

/** Vectors in the area through which a routine hands a record to scalar code. */
const STAGE_VECTORS = 256;

/** Begins each function whose code uses `s` and `now`. */
export const LOCALS = "const s = scratch, now = varying;";

interface LoopOptions {
  readonly reduction?: ReductionKernels;
  readonly shuffles?: Shuffles;
}

export class Passes {
  readonly stage: number;
  readonly tallies: number;
  readonly marks: Readonly<Record<"gone" | "leaving", number>>;
  hasTallies = false;

  constructor(
    readonly emitter: Emitter,
    readonly scratch: Scratch,
    readonly kernels: PicKernels,
    readonly notices: readonly Notice[],
  ) {
    const vectors = Math.max(STAGE_VECTORS, ...kernels.reductions.map(({ values }) => 2 + 2 * values));
    this.stage = scratch.reserve("stage", 16 * vectors);
    this.tallies = scratch.reserve("tallies", 32);
    this.marks = { gone: scratch.reserve("gone", 8), leaving: scratch.reserve("leaving", 8) };
  }

  /**
   * A loop over vectors of particles. A name that is not one of `columns` lives in a scratch column, except for
   * `tile.origin.x`..., `tile.scratch`, and `ARRAY@1,0,0`: a node near the particle.
   */
  overVectors(title: string, routine: Routine, columns: readonly Column[], options: LoopOptions = {}): string[] {
    if (routine.length === 0) return [];
    const { reduction, shuffles } = options;
    const hoisted = new Map<string, string>();
    const hoist = (text: string): string => {
      if (!hoisted.has(text)) hoisted.set(text, `steady${hoisted.size}`);
      return hoisted.get(text)!;
    };
    const body = this.emitter.body(routine, {
      live: `intLess(i32x4.splat(<i32>i), ${hoist("i32x4.sub(i32x4.splat(<i32>bytes), laneOffsets())")})`,
      hoist,
      isSteady: (name) => name.startsWith("tile."),
      read: (name, printer) => shuffles?.read(name, printer) ?? this.#read(name, columns),
      write: (name, value, printer) =>
        shuffles?.write(name, value, printer) ?? `v128.store(${this.#address(name, columns, value)});`,
      emit: (channel, values, active) => this.emit(channel, values, active, reduction),
    });
    return braces(`/* ${title} */`, [
      ...[...hoisted].map(([text, name]) => `const ${name} = ${text};`),
      ...braces("for (let i: usize = 0; i < bytes; i += 16)", ["const particle = page + i, own = s + i;", ...body]),
    ]);
  }

  /** The code for an integer that the host knows. */
  scalar(value: Int): string {
    const { varies, index } = this.emitter.uniforms.slot(value);
    const offset = index * UNIFORM_BYTES;
    return `load<i32>(${varies ? `varying, ${offset}` : this.emitter.fixedAddress + offset})`;
  }

  /** The code for a record that the lanes in `active` emit. */
  emit(
    channel: string,
    values: Readonly<Record<string, string>>,
    active: string,
    reduction?: ReductionKernels,
  ): string[] {
    const [kind, subject] = channel.split(/\.(.*)/);
    const staged = (names: readonly string[]): string[] =>
      names.map((name, k) => `v128.store(s, ${values[name]}, ${this.stage + 16 * k});`);
    switch (kind) {
      case "birth": {
        const names = this.kernels.species[Number(subject)].columns.map(({ name }) => name);
        return [...staged(names), `bear(outbox(tile, ${subject}), ${subject}, laneBits(${active}));`];
      }
      case "record":
        return [...staged(Object.keys(values)), `record(${Object.keys(values).length}, laneBits(${active}));`];
      case "notice": {
        const isFatal = this.notices[Number(subject)].effect !== "warn";
        return [
          ...staged(Object.keys(values)),
          `notice(${subject}, ${isFatal}, ${Object.keys(values).length}, laneBits(${active}));`,
        ];
      }
      case "tally": {
        this.hasTallies = true;
        const at = `${this.tallies} + 2 * TILE_${subject}`;
        return [`v128.store(s, addReals(v128.load(s, ${at}), v128.and(${values.amount}, ${active})), ${at});`];
      }
      case "gone":
      case "leaving": {
        const bits = `laneBits(${values.only ? `v128.and(${values.only}, ${active})` : active})`;
        const marks = this.marks[kind];
        return [`store<u64>(s, load<u64>(s, ${marks}) | <u64>${bits} << <u64>(i / WORD), ${marks});`];
      }
      default:
        return [...staged(Object.keys(values)), ...this.#accumulate(reduction!, Object.keys(values), active)];
    }
  }

  #read(name: string, columns: readonly Column[]): string {
    if (name === "tile.scratch") return "i32x4.splat(<i32>s)";
    const [, part, axis] = /^tile\.(\w+)\.(.)$/.exec(name) ?? [];
    if (part) return `v128.load32_splat(tile, TILE_${part} + ${4 * AXES.indexOf(axis as "x")})`;
    if (!name.includes("@")) return `v128.load(${this.#address(name, columns)})`;
    const { array, shift } = parseGridInput(name);
    return `nodeValues(${arrayIndex(this.kernels, array, FIELD_ARRAYS)}, particle, ${shift.join(", ")})`;
  }

  /** The arguments of a load or, with a `value`, of a store, in a loop. */
  #address(name: string, columns: readonly Column[], value?: string): string {
    const index = columns.findIndex((column) => column.name === name);
    const [base, offset] = index < 0 ? ["own", this.scratch.reserve(name)] : ["particle", index * this.scratch.column];
    return [base, value, offset].filter((part) => part !== undefined).join(", ");
  }

  /** Sums in f64, one lane after another. The local `sums` holds the slice's address. */
  #accumulate({ accumulation, values }: ReductionKernels, names: readonly string[], active: string): string[] {
    const staged = (name: string): string => `<f64>load<real>(lane, ${this.stage + 16 * names.indexOf(name)})`;
    const width = accumulation === "spread" ? 2 : 1;
    const updates = Array.from({ length: values }, (_, k) => {
      const value = [`value.${k}`, `fine.${k}`].filter((name) => names.includes(name)).map(staged).join(" + ");
      return `${accumulation}Into(bin + ${8 + 8 * width * k}, ${value}, weight, before);`;
    });
    return braces(`for (let bits = laneBits(${active}); bits; bits &= bits - 1)`, [
      `const lane = s + <usize>ctz(bits) * WORD;`,
      `const bin = sums + load<usize>(lane, ${this.stage}) * ${8 + 8 * width * values};`,
      `const weight = ${staged("weight")}, before = load<f64>(bin);`,
      `store<f64>(bin, before + weight);`,
      ...updates,
    ]);
  }
}

/** How a value joins a bin that held the weight `before`. The spread is by West, Commun. ACM 22, 532 (1979). */
export const ACCUMULATION_HELPERS = `
@inline function sumInto(at: usize, value: f64, weight: f64, before: f64): void { store<f64>(at, load<f64>(at) + weight * value); }
@inline function minInto(at: usize, value: f64, weight: f64, before: f64): void { store<f64>(at, before == 0 ? value : min(load<f64>(at), value)); }
@inline function maxInto(at: usize, value: f64, weight: f64, before: f64): void { store<f64>(at, before == 0 ? value : max(load<f64>(at), value)); }
@inline function spreadInto(at: usize, value: f64, weight: f64, before: f64): void {
  const deviation = value - load<f64>(at), shift = deviation * (weight / (before + weight));
  store<f64>(at, load<f64>(at) + shift);
  store<f64>(at, load<f64>(at, 8) + before * deviation * shift, 8);
}`;
