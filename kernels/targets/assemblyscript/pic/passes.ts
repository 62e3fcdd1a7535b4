// Prints loops that run a routine over the particles of a page. The code has these locals: `tile`, `page` (its first
// column), `bytes` (how much of each column is filled), `s` (the scratch memory) and `now` (the step's uniforms).
import { FIELD_ARRAYS } from "../../../../runtime/program/pic_plan.ts";
import type { Notice } from "../../../../runtime/program/program.ts";
import { UNIFORM_BYTES } from "../../../../runtime/program/wasm_abi.ts";
import type { Int } from "../../../ir/expr.ts";
import { inputsOf, type Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import {
  arrayIndex,
  type Column,
  parseGridInput,
  type PicKernels,
  type ReductionKernels,
} from "../../../pic/kernels.ts";
import { braces, type Printer } from "../../printer.ts";
import type { Emitter, Ports } from "../emitter.ts";
import { transpose } from "../lanes.ts";
import type { Scratch } from "./scratch.ts";

/** Vectors in the area through which a routine hands a record to scalar code. */
const STAGE_VECTORS = 256;

/** Begins each function whose code uses `s` and `now`. */
export const LOCALS = "const s = scratch, now = varying;";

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
   * A loop over vectors of particles. A name that is not one of `columns` lives in a scratch column, except for:
   * `tile.origin.x`...; `ARRAY@1,0,0`, a node near the particle; `NAME#k`, entry k of each particle's row; and the channel `row.NAME`, which writes such rows.
   */
  overVectors(title: string, routine: Routine, columns: readonly Column[], reduction?: ReductionKernels): string[] {
    if (routine.length === 0) return [];
    const rows = new Map<string, string[]>();
    const ports: Ports = {
      live: "intLess(laneOffsets(), i32x4.splat(<i32>(bytes - i)))",
      read: (name, printer) => {
        const [, part, axis] = /^tile\.(\w+)\.(.)$/.exec(name) ?? [];
        if (part) return `v128.load32_splat(tile, TILE_${part} + ${4 * AXES.indexOf(axis as "x")})`;
        if (name.includes("@")) {
          const { array, shift } = parseGridInput(name);
          return `nodeValues(${arrayIndex(this.kernels, array, FIELD_ARRAYS)}, particle, ${shift.join(", ")})`;
        }
        const [row, entry] = name.split("#");
        if (entry === undefined) return `v128.load(${this.address(name, columns)})`;
        if (!rows.has(row)) rows.set(row, this.#readRows(row, printer));
        return rows.get(row)![Number(entry)];
      },
      write: (name, value) => `v128.store(${this.address(name, columns, value)});`,
      emit: (channel, values, active, printer) => this.emit(channel, values, active, printer, reduction),
    };
    return this.#loop(title, 16, this.emitter.body(routine, ports));
  }

  /**
   * A loop over single particles, whose lanes are four points of a row. Inputs are: `NAME#`, the particle's row;
   * `NAME#k`, its entry k in all lanes; `NAME+BYTES`, the row that lies so far past the scratch offset in the column
   * NAME; and any other column's value in all lanes. Stores go to rows of the first and third kind.
   */
  overParticles(title: string, routine: Routine, columns: readonly Column[]): string[] {
    const { bytes, count } = this.emitter.lanes;
    const pointers = [
      ...new Set([...inputsOf(routine).keys()].flatMap((name) => name.includes("+") ? name.split("+", 1) : [])),
    ];
    const body = pointers.map((name, k) => `const at${k} = s + load<usize>(${this.address(name, columns)});`);
    for (let half = 0; half < 4 * bytes; half += count * bytes) {
      const rowAt = (name: string): [string, number] => {
        const [column, offset] = name.split("+");
        return offset
          ? [`at${pointers.indexOf(column)}`, Number(offset) + half]
          : ["rows", this.#rows(name.split("#")[0]) + half];
      };
      body.push(
        ...braces(
          "",
          this.emitter.body(routine, {
            live: "",
            read: (name) => {
              const [base, offset] = /[#+]/.test(name) ? rowAt(name) : [];
              const entry = name.split("#")[1];
              if (base && !entry) return `v128.load(${base}, ${offset})`;
              return `v128.load${8 * bytes}_splat(` +
                `${base ? `${base}, ${offset! - half + Number(entry) * bytes}` : this.address(name, columns)})`;
            },
            write: (name, value) => `v128.store(${rowAt(name).join(`, ${value}, `)});`,
            emit: () => [],
          }),
        ).map((line) => line.replace(/^ \{$/, "{")),
      );
    }
    return this.#loop(title, bytes, body);
  }

  /** The code for an integer that the host knows. */
  scalar(value: Int): string {
    const { varies, index } = this.emitter.uniforms.slot(value);
    const offset = index * UNIFORM_BYTES;
    return `load<i32>(${varies ? `varying, ${offset}` : this.emitter.fixedAddress + offset})`;
  }

  /** The arguments of a load or, with a `value`, of a store, in a loop. */
  address(name: string, columns: readonly Column[], value?: string): string {
    const index = columns.findIndex((column) => column.name === name);
    const [base, offset] = index < 0 ? ["own", this.scratch.reserve(name)] : ["particle", index * this.scratch.column];
    return [base, value, offset].filter((part) => part !== undefined).join(", ");
  }

  /** The code for a record that the lanes in `active` emit. */
  emit(
    channel: string,
    values: Readonly<Record<string, string>>,
    active: string,
    printer: Printer,
    reduction?: ReductionKernels,
  ): string[] {
    const [kind, subject] = channel.split(/\.(.*)/);
    const staged = (names: readonly string[]): string[] =>
      names.map((name, k) => `v128.store(s, ${values[name]}, ${this.stage + 16 * k});`);
    switch (kind) {
      case "row":
        return this.#writeRows(subject, Object.values(values), printer);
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
      case "leaving":
        return [
          `store<u64>(s, load<u64>(s, ${this.marks[kind]}) | <u64>laneBits(${active}) << <u64>(i / WORD), ` +
          `${this.marks[kind]});`,
        ];
      default:
        return [...staged(Object.keys(values)), ...this.#accumulate(reduction!, Object.keys(values), active)];
    }
  }

  #loop(title: string, stride: number, body: readonly string[]): string[] {
    const pointers = `const particle = page + i, own = s + i, rows = s + 4 * i;`;
    return [`// ${title}`, ...braces(`for (let i: usize = 0; i < bytes; i += ${stride})`, [pointers, ...body])];
  }

  #rows(name: string): number {
    return this.scratch.reserve(`${name}#`, 4 * this.scratch.column);
  }

  #readRows(name: string, printer: Printer): string[] {
    const { lanes } = this.emitter;
    const named = (text: string): string => printer.declare("row", "real", text);
    return Array.from({ length: 4 / lanes.count }, (_, half) => half).flatMap((half) => {
      const offsets = Array.from(
        { length: lanes.count },
        (_, lane) => this.#rows(name) + 4 * lanes.bytes * lane + 16 * half,
      );
      return transpose(lanes, offsets.map((offset) => named(`v128.load(rows, ${offset})`)), named);
    });
  }

  #writeRows(name: string, entries: readonly string[], printer: Printer): string[] {
    const { lanes } = this.emitter;
    const named = (text: string): string => printer.declare("row", "real", text);
    return Array.from({ length: 4 / lanes.count }, (_, half) => half).flatMap((half) =>
      transpose(lanes, entries.slice(half * lanes.count, (half + 1) * lanes.count).map(named), named)
        .map((row, lane) => `v128.store(rows, ${row}, ${this.#rows(name) + 4 * lanes.bytes * lane + 16 * half});`)
    );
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
