// Prints the kernels of one species. A particle's whole step is one invocation, so it is read and written only once.
import { STORED_FIELDS } from "../../../../runtime/program/pic_plan.ts";
import type { WebGpuSpecies } from "../../../../runtime/program/webgpu_abi.ts";
import { input, intInput } from "../../../ir/expr.ts";
import { readsAny, type Routine } from "../../../ir/routine.ts";
import { AXES } from "../../../ir/vec3.ts";
import type { Current, PicKernels, SpeciesKernels } from "../../../pic/kernels.ts";
import { isStaggered } from "../../../pic/physics/maxwell.ts";
import { footprint } from "../../../pic/physics/shape.ts";
import { INDEX } from "../../../pic/units.ts";
import { braces } from "../../printer.ts";
import type { Emitter } from "../emitter.ts";
import { Body, CELL_FROM_POINT, FLUSH_BINS, kernel, overItems, overRecords, type Reader } from "./body.ts";

/** Runs `call` on each particle of a segment for which `test` holds, chunk by chunk. */
function overChunks(test: string, call: string, hasWindow: boolean): string[] {
  return [
    "let count = resident_count();",
    ...braces("for (var first = group.x * CHUNK; first < part.capacity; first += groups.x * CHUNK)", [
      ...hasWindow ? ["open_window(first, count, thread);"] : [],
      ...braces("for (var index = first + thread; index < min(first + CHUNK, count); index += WORKGROUP)", [
        `if (${test}(index)) { ${call}(index); }`,
      ]),
      ...hasWindow ? ["close_window((first < count), thread);"] : [],
    ]),
  ];
}

function flushTallies({ channels }: Body): string[] {
  return channels.has("tally")
    ? ["flush_cells(LOCAL_TALLIES, 2u * CELL_words, IN_CONTROL, CONTROL_radiated, thread);"]
    : [];
}

function birthChannels(routine: Routine): string[] {
  return routine.flatMap((statement) => {
    if (statement.kind === "block") return birthChannels(statement.body);
    return statement.kind === "emit" && statement.channel.startsWith("birth.") ? [statement.channel] : [];
  });
}

export class SpeciesPrinter {
  readonly lines: string[] = [];
  readonly description: WebGpuSpecies;
  readonly #species: SpeciesKernels;
  readonly #columns: string[];

  constructor(readonly emitter: Emitter, readonly kernels: PicKernels, readonly index: number) {
    const species = this.#species = kernels.species[index];
    const { formulas } = emitter.uniforms;
    this.#columns = species.columns.map(({ name }) => name);
    this.#load();
    const step = this.#step();
    this.#measure();
    this.#spread();
    this.#record();
    this.description = {
      columns: this.#columns,
      isStepped: species.step.length > 0,
      touchesGrid: species.current !== undefined || readsAny(species.step, "grid.") ||
        readsAny(species.step, "moment."),
      deposits: species.current !== undefined,
      canDie: step.channels.has("gone"),
      products: step.products,
      freshWeight: species.refill && formulas.add(species.refill.heaviest),
      charge: formulas.add(species.charge),
      densityPerWeight: formulas.add(species.densityPerWeight),
    };
  }

  #body(): Body {
    return new Body(this.emitter, this.kernels, this.#columns);
  }

  /** Adds the function for one particle, and returns its name. */
  #define(verb: string, lines: readonly string[]): string {
    const name = `${verb}_particle_${this.index}`;
    this.lines.push("", ...braces(`fn ${name}(index: u32)`, lines));
    return name;
  }

  #load(): void {
    const { load, refill } = this.#species;
    if (load === undefined) return;
    const body = new Body(this.emitter, this.kernels);
    body.run("Starting particles", load.routine);
    const isPlasma = load.kind === "plasma";
    const lines = body.finish({
      ...CELL_FROM_POINT,
      serial: "serial",
      rank: "i32((part.first_rank + index) % part.per_cell)",
    });
    const name = `load_particle_${this.index}`;
    const number = "let number = part.source + (part.first_rank + index) / part.per_cell;";
    const point = isPlasma ? "point_number(number)" : "vec3i()";
    this.lines.push(
      "",
      ...braces(`fn ${name}(index: u32, serial: i32, point: vec3i)`, lines),
      ...kernel(`load_${this.index}`, overItems("part.items", [number, `${name}(index, i32(number), ${point});`])),
    );
    if (refill === undefined) return;
    const [column, count] = [refill.band.first, refill.band.count].map((value) => this.emitter.uniform(value));
    this.lines.push(...kernel(`refill_${this.index}`, [
      ...overItems(`part.items * u32(${count})`, [
        number,
        `${name}(index, -1, vec3i(${column}, i32(number % part.cells_y), i32(number / part.cells_y)));`,
      ]),
      ...flushTallies(body),
    ]));
  }

  #step(): Body {
    const { step, current } = this.#species;
    const body = this.#body();
    if (step.length === 0) return body;
    body.hasRounds = new Set(step.flatMap(birthChannels)).size > 2;
    if (readsAny(step, "grid.")) this.#gather(body);
    if (readsAny(step, "moment.")) body.line("let point = cell_of(index);");
    step.forEach((routine, k) => body.run(`Step, part ${k + 1}`, routine));
    if (current) this.#deposit(body, current);
    const name = this.#define("step", body.finish());
    this.lines.push(...kernel(`step_${this.index}`, [
      `step_index = ${this.emitter.uniform(INDEX.toInt())};`,
      ...overChunks("take_turn", name, current !== undefined),
      ...flushTallies(body),
    ]));
    return body;
  }

  /**
   * A body that runs the routine which `part.subject` picks, after observing the particle if that one needs it.
   *
   * @returns Nothing if none of `readers` is about this species.
   */
  #read(title: string, readers: readonly Reader[]): Body | undefined {
    const { observe } = this.#species;
    const routines = readers.map(({ routines }) => routines.get(this.index));
    if (routines.every((routine) => routine === undefined)) return undefined;
    const body = this.#body();
    const observers = routines.flatMap((routine = [], subject) =>
      readsAny([routine], "now.") ? [`part.subject == ${subject}u`] : []
    );
    if (observers.length > 0) {
      body.under(`if (${observers.join(" || ")})`, () => {
        if (readsAny(observe, "grid.")) this.#gather(body);
        observe.forEach((routine, k) => body.run(`Observation, part ${k + 1}`, routine));
      });
    }
    body.pick(title, readers, this.index);
    return body;
  }

  #measure(): void {
    const body = this.#read("Reduction", this.kernels.reductions);
    if (body === undefined) return;
    const name = this.#define("measure", body.finish());
    this.lines.push(...kernel(`measure_${this.index}`, [...overChunks("is_here", name, false), FLUSH_BINS]));
  }

  #spread(): void {
    const body = this.#read("Moment", this.kernels.moments.map((routines) => ({ routines })));
    if (body === undefined) return;
    body.line(`spread(${body.variable("amount")}, ${this.#footprints(body, false).join(", ")});`);
    const name = this.#define("spread", body.finish());
    this.lines.push(...kernel(`spread_${this.index}`, overChunks("is_here", name, true)));
  }

  #record(): void {
    const body = this.#read("Recording", this.kernels.recordings);
    if (body === undefined) return;
    const name = this.#define("record", body.finish());
    this.lines.push(...kernel(`record_${this.index}`, overRecords([`if (is_here(index)) { ${name}(index); }`])));
  }

  /** Declares the particle's footprint along x, y and z, and gives their names. */
  #footprints(body: Body, staggered: boolean): string[] {
    return AXES.map((axis, k) => {
      if (k >= this.kernels.dimensions) return "NO_FOOTPRINT";
      const name = `${staggered ? "between" : "nodes"}_${axis}`;
      const { first, weights } = footprint(input(`offset.${axis}`), staggered);
      const shape = body.compute(`Shape along ${axis}`, name, { first: first.add(intInput(`cell.${axis}`)), weights });
      body.line(`let ${name} = footprint(${k}u, ${shape.first}, ${shape.weights});`);
      return name;
    });
  }

  #gather(body: Body): void {
    const [onNodes, between] = [false, true].map((staggered) => this.#footprints(body, staggered));
    STORED_FIELDS.forEach((array, number) => {
      const footprints = AXES.map((_, axis) => (isStaggered(array, axis) ? between : onNodes)[axis]);
      body.line(`${body.variable(`grid.${array}`)} = gather(${number}, ${footprints.join(", ")});`);
    });
  }

  #deposit(body: Body, { sweeps, drifts }: Current): void {
    const axes = AXES.map((axis, k) => {
      const name = `sweep_${axis}`;
      if (k >= sweeps.length) {
        return `drift(${body.compute(`Current along ${axis}`, name, { drift: drifts[k]! }).drift})`;
      }
      const { first, mean, change, crossing } = sweeps[k];
      const sweep = body.compute(`Move along ${axis}`, name, { first, mean, change, crossing });
      body.line(`let ${name} = Sweep(${sweep.first}, ${sweep.mean}, ${sweep.change}, vec4f(${sweep.crossing}, 0.0));`);
      return name;
    });
    body.line(...body.inLastRound([`deposit(${axes.join(", ")});`]));
  }
}
