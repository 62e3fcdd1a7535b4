// Prints the body of a function that runs routines for one particle or one point of the grid.
import { STORED_FIELDS } from "../../../../runtime/program/pic_plan.ts";
import { cellsPerValue } from "../../../../runtime/program/webgpu_abi.ts";
import type { Expr, Type } from "../../../ir/expr.ts";
import { Builder, type Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import { arrayIndex, parseGridInput, type PicKernels, type ReductionKernels } from "../../../pic/kernels.ts";
import { braces, indent } from "../../printer.ts";
import { type Emitter, type Ports, TYPES } from "../emitter.ts";

/** A reduction, a moment or a recording. */
export type Reader = Pick<ReductionKernels, "routines"> | ReductionKernels;

/** Routines hand on their results through variables, which the shader compiler keeps in registers. */
export class Body {
  /** The species that it bears, in the order of their bindings: two for each round of its step. */
  readonly products: number[] = [];
  hasRounds = false;
  /** What its routines store are arrays of the grid. */
  isOnGrid = false;
  readonly channels = new Set<string>();
  readonly #lines: string[] = [];
  readonly #variables = new Map<string, Type>();
  readonly #written = new Set<string>();

  /** @param columns Those of the particle `index`, if there is one. */
  constructor(readonly emitter: Emitter, readonly kernels: PicKernels, readonly columns: readonly string[] = []) {}

  /** The variable that holds the input or result `name`. */
  variable(name: string, type: Type = "real"): string {
    this.#variables.set(name, type);
    return `my_${name.replace(/\W/g, "_")}`;
  }

  line(...lines: readonly string[]): void {
    this.#lines.push(...lines);
  }

  /** Puts what `write` adds under a header such as `if (x)`. */
  under(header: string, write: () => void): void {
    const start = this.#lines.length;
    write();
    this.line(...braces(header, this.#lines.splice(start)));
  }

  run(title: string, routine: Routine, reduction?: ReductionKernels): void {
    const ports: Ports = {
      read: (name, type) => name.includes("@") ? this.#gridValue(name) : this.variable(name, type),
      write: (name, type, value) => {
        if (this.isOnGrid) return this.#storeOnGrid(name, value);
        this.#written.add(name);
        return `${this.variable(name, type)} = ${value};`;
      },
      emit: (channel, values) => this.#emit(channel, values, reduction),
    };
    if (routine.length > 0) this.line(`{ // ${title}`, ...indent(this.emitter.body(routine, ports)), "}");
  }

  /** Runs what the reader number `part.subject` does with `set`. */
  pick(title: string, readers: readonly Reader[], set: number | "grid"): void {
    readers.forEach((reader, subject) => {
      const routine = reader.routines.get(set);
      if (routine) {
        this.under(
          `if (part.subject == ${subject}u)`,
          () => this.run(title, routine, "accumulation" in reader ? reader : undefined),
        );
      }
    });
  }

  /** Works out numbers and vectors, and gives the code for each. Their variables' names start with `prefix`. */
  compute<Name extends string>(
    title: string,
    prefix: string,
    parts: Readonly<Record<Name, Expr | readonly Expr[]>>,
  ): Record<Name, string> {
    const stored: Record<string, Expr> = {};
    const keep = (name: string, value: Expr): string => this.variable(name, (stored[name] = value).type);
    const codes = Object.entries<Expr | readonly Expr[]>(parts).map(([name, part]) => [
      name,
      "op" in part
        ? keep(`${prefix}.${name}`, part)
        : `vec${part.length}f(${part.map((value, k) => keep(`${prefix}.${name}.${k}`, value)).join(", ")})`,
    ]);
    this.run(title, Builder.build((builder) => builder.store(stored)));
    return Object.fromEntries(codes);
  }

  /** @param given The first values of variables that are not columns. */
  finish(given: Readonly<Record<string, string>> = {}): string[] {
    const declarations = [...this.#variables].map(([name, type]) => {
      const column = this.columns.indexOf(name);
      const first = column >= 0 ? `bitcast<${TYPES[type]}>(column(${column}u, index))` : given[name];
      return `var ${this.variable(name, type)}${first ? ` = ${first}` : `: ${TYPES[type]}`};`;
    });
    const stores = this.columns.flatMap((name, column) =>
      this.#written.has(name)
        ? [`set_column(${column}u, index, bitcast<u32>(${this.variable(name, this.#variables.get(name))}));`]
        : []
    );
    return [...declarations, ...this.#lines, ...this.inLastRound(stores)];
  }

  /** A step that bears more species than it has bindings for is taken in rounds. Only round 0, the last, changes anything else. */
  inLastRound(lines: readonly string[]): readonly string[] {
    return this.hasRounds ? braces("if (part.subject == 0u)", lines) : lines;
  }

  #gridValue(name: string): string {
    const { array, shift } = parseGridInput(name);
    const point = shift.some((points) => points !== 0) ? `point + vec3i(${shift.join(", ")})` : "point";
    if (array.startsWith("J.")) return `read_sum(${AXES.indexOf(array.at(-1) as "x")}, ${point})`;
    return `fields[field_index(${arrayIndex(this.kernels, array, STORED_FIELDS)}, ${point})]`;
  }

  #storeOnGrid(array: string, value: string): string {
    return array.startsWith("J.")
      ? `clear_sum(${AXES.indexOf(array.at(-1) as "x")}, point);`
      : `${this.#gridValue(array)} = ${value};`;
  }

  #emit(channel: string, values: Readonly<Record<string, string>>, reduction?: ReductionKernels): readonly string[] {
    const [kind, subject] = channel.split(".");
    this.channels.add(kind);
    switch (kind) {
      case "birth":
        return this.#bear(Number(subject), values);
      case "notice": {
        const figures = Object.values(values);
        return [`notice(${subject}u, vec4f(${[0, 1, 2, 3].map((k) => figures[k] ?? "0.0").join(", ")}));`];
      }
      case "tally":
        return this.inLastRound([
          `add_product(IN_WORKGROUP, LOCAL_TALLIES + CONTROL_${subject} - CONTROL_radiated, 1.0, ${values.amount});`,
        ]);
      case "record": {
        const slot = this.columns.length > 0 ? "atomicAdd(&control[CONTROL_counted], 1u)" : "index - part.source";
        const words = Object.values(values);
        return [
          `let record = ${words.length}u * (${slot});`,
          ...words.map((word, k) => `products_a[record + ${k}u] = bitcast<u32>(${word});`),
        ];
      }
      case "gone":
        return this.inLastRound(["retire(index);"]);
      default:
        return sample(reduction!, values);
    }
  }

  #bear(species: number, values: Readonly<Record<string, string>>): string[] {
    if (!this.products.includes(species)) this.products.push(species);
    const place = this.products.indexOf(species);
    const side = "ab"[place % 2];
    const stores = this.kernels.species[species].columns.map(({ name }, column) =>
      `products_${side}[${column}u * part.capacity_${side} + slot_${side}] = bitcast<u32>(${values[name]});`
    );
    const lines = [
      `let slot_${side} = claim(part.segment_${side}, part.capacity_${side});`,
      ...braces(`if (slot_${side} < part.capacity_${side})`, stores),
      // A newborn has its parent's weight at most, so only those that are loaded can raise the largest.
      ...this.columns.length === 0 ? [`note_weight(${species}u, ${values.weight});`] : [],
    ];
    return braces(this.hasRounds ? `if (part.subject == ${place >> 1}u)` : "", lines);
  }
}

function sample({ accumulation, values: count }: ReductionKernels, values: Readonly<Record<string, string>>): string[] {
  const cells = cellsPerValue(accumulation);
  const additions = Array.from({ length: count }, (_, k) => {
    const offset = `${1 + cells * k}u * CELL_words`;
    const parts = [values[`value.${k}`], values[`fine.${k}`]].filter((part) => part !== undefined);
    if (accumulation === "spread") return [`add_spread(bin, ${offset}, weight, ${parts[0]}, ${parts[1] ?? "0.0"});`];
    if (accumulation === "sum") {
      return parts.map((part) => `add_product(bin.space, bin.at + ${offset}, weight, ${part});`);
    }
    return [`add_extreme(bin.space, bin.at + ${offset}, ${accumulation === "min" ? "-" : ""}(${parts.join(" + ")}));`];
  });
  return braces(`if (is_bin_bound(${values.bin}))`, [
    `let bin = bin_at(${values.bin}, ${1 + cells * count}u * CELL_words);`,
    `let weight = ${values.weight};`,
    "add_product(bin.space, bin.at, weight, 1.0);",
    ...additions.flat(),
  ]);
}

/** An entry point. */
export function kernel(name: string, body: readonly string[]): string[] {
  const parameters =
    "@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) thread: u32";
  return ["", "@compute @workgroup_size(WORKGROUP)", ...braces(`fn ${name}(${parameters})`, body)];
}

/** A loop in which each invocation takes its share of the items from `start`, or 0, to `end`. */
export function overItems(end: string, body: readonly string[], start = ""): string[] {
  return braces(
    `for (var index = ` +
      `${start && `${start} + `}group.x * WORKGROUP + thread; index < ${end}; index += groups.x * WORKGROUP)`,
    body,
  );
}

/** The loop of a kernel that records the `items` from `source` on. */
export function overRecords(body: readonly string[]): string[] {
  return overItems("part.source + part.items", body, "part.source");
}

/** Ends a kernel that samples a reduction. */
export const FLUSH_BINS = "flush_cells(0u, local_bin_words(), IN_SUMS, part.destination, thread);";

/** The first values of `cell.x`..., from `point`. */
export const CELL_FROM_POINT: Readonly<Record<string, string>> = Object.fromEntries(
  AXES.map((axis) => [`cell.${axis}`, `point.${axis}`]),
);
