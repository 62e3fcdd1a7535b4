// Prints the functions that work on one page of a species, and the tables that the fixed code asks about species.
import { stagesOf } from "../../../ir/fission.ts";
import { inputsOf, readsAny, type Routine } from "../../../ir/routine.ts";
import type { SpeciesKernels } from "../../../pic/kernels.ts";
import { braces } from "../../printer.ts";
import { LOCALS, type Passes } from "./passes.ts";
import { Stencils } from "./stencils.ts";
import TARGETS from "./targets.as" with { type: "text" };

const PAGE_PARAMETERS = "tile: usize, page: usize, bytes: usize";

/** What reads a species between steps: when it is wanted, and its code. */
interface Reader {
  readonly condition: string;
  readonly routine: Routine;
  readonly code: readonly string[];
}

class SpeciesPrinter {
  readonly species: SpeciesKernels;
  readonly #stencils: Stencils;
  readonly #readers: Reader[];

  constructor(readonly passes: Passes, readonly index: number) {
    const { species, reductions, moments, recordings } = passes.kernels;
    this.species = species[index];
    this.#stencils = new Stencils(passes, this.species.columns);
    this.#readers = [
      ...reductions.flatMap((reduction, k) => {
        const routine = reduction.routines.get(index);
        const code = routine &&
          [
            `const sums = accumulator(${k});`,
            ...passes.overVectors(`Reduction ${k}`, routine, this.species.columns, { reduction }),
          ];
        return code ? [{ condition: `moment == -1 && accumulator(${k})`, routine, code }] : [];
      }),
      ...recordings.flatMap(({ routines }, k) => {
        const routine = routines.get(index);
        return routine
          ? [{ condition: `moment == ${-2 - k}`, routine, code: this.#loops(`Recording ${k}`, [routine]) }]
          : [];
      }),
      ...moments.flatMap((routines, k) => {
        const routine = routines.get(index);
        return routine ? [{ condition: `moment == ${k}`, routine, code: this.#loops(`Moment ${k}`, [routine]) }] : [];
      }),
    ];
  }

  get gathers(): boolean {
    return readsAny(this.species.step, "grid.");
  }

  /** An expression for how much an observation must do. */
  get needs(): string {
    const anyOf = (readers: readonly Reader[]): string =>
      readers.map(({ condition }) => `(${condition})`).join(" || ") || "false";
    const observers = this.#readers.filter(({ routine }) => readsAny([routine], "now."));
    const observing = readsAny(this.species.observe, "grid.") ? "NEEDS_FIELDS" : "NEEDS_OBSERVATION";
    return `${anyOf(observers)} ? ${observing} : ${anyOf(this.#readers)} ? NEEDS_COLUMNS : NEEDS_NOTHING`;
  }

  /** @param shared The names of the functions that species can share, by their code. It gains this one's. */
  functions(shared: Map<string, string>): string[] {
    const { index, passes, species: { load, step, current, observe } } = this;
    const define = (name: string, parameters: string, body: readonly string[]): string[] =>
      braces(`function ${name}${index}(${parameters}): void`, [LOCALS, ...body]);
    const observeGathers = readsAny(observe, "grid.");
    const spreads = passes.kernels.moments.some((routines) => routines.has(index));
    const isMoved = step.length > 0 && passes.kernels.dimensions > 0;
    const call = (name: string, body: readonly string[]): string => {
      const code = [LOCALS, ...body].join("\n");
      if (!shared.has(code)) shared.set(code, `${name}${index}`);
      return `${shared.get(code)}(tile, page, bytes);`;
    };
    const gather = this.gathers || observeGathers ? call("gather", this.#stencils.gather()) : "";
    return [
      ...define("load", PAGE_PARAMETERS, passes.overVectors("Starting particles", load?.routine ?? [], [])),
      ...define("step", PAGE_PARAMETERS, [
        ...this.gathers ? [gather] : [],
        ...this.#loops("Step", step.flatMap((routine) => stagesOf(routine, passes.kernels.precision))),
        ...isMoved ? this.#loops("Leavers", [this.#stencils.markLeavers()]) : [],
        ...current ? [call("deposit", this.#stencils.deposit(current))] : [],
      ]),
      ...define("observe", `moment: i32, need: i32, ${PAGE_PARAMETERS}`, [
        ...observeGathers ? [`if (need == NEEDS_FIELDS) ${gather}`] : [],
        ...braces("if (need != NEEDS_COLUMNS)", this.#loops("Observation", observe)),
        ...this.#readers.flatMap(({ condition, code }) => braces(`if (${condition})`, code)),
        ...spreads ? braces("if (moment >= 0)", [call("spread", this.#stencils.spread())]) : [],
      ]),
    ];
  }

  #loops(title: string, routines: readonly Routine[]): string[] {
    return routines.flatMap((routine, k) =>
      this.passes.overVectors(`${title}, pass ${k + 1}`, routine, this.species.columns)
    );
  }
}

export function speciesFunctions(passes: Passes): string[] {
  const printers = passes.kernels.species.map((_, index) => new SpeciesPrinter(passes, index));
  const shared = new Map<string, string>();
  const bySpecies = (signature: string, answer: (printer: SpeciesPrinter) => string | number | boolean): string[] => {
    const result = signature.endsWith("void") ? [] : ["return unreachable();"];
    return braces(`function ${signature}`, [
      ...printers.map((printer, k) => `if (species == ${k}) return ${answer(printer)};`),
      ...result,
    ]);
  };
  return [
    "const NEEDS_NOTHING = 0, NEEDS_COLUMNS = 1, NEEDS_OBSERVATION = 2, NEEDS_FIELDS = 3;",
    ...printers.flatMap((printer) => printer.functions(shared)),
    ...[...shared].flatMap(([code, name]) => braces(`function ${name}(${PAGE_PARAMETERS}): void`, code.split("\n"))),
    ...printers.some(({ species }) => readsAny(species.step, "moment."))
      ? [`const NODE_VALUES: usize = ${passes.scratch.reserve("node values", 16)};`, TARGETS]
      : [],
    ...bySpecies("columnsOf(species: i32): i32", ({ species }) => species.columns.length),
    ...bySpecies("busyColumnsOf(species: i32): i32", ({ species: { columns, step } }) => {
      const read = new Set(step.flatMap((routine) => [...inputsOf(routine).keys()]));
      return columns.findLastIndex(({ name }) => read.has(name)) + 1;
    }),
    ...bySpecies("isPlasma(species: i32): bool", ({ species }) => species.load?.kind === "plasma"),
    ...bySpecies("isStepped(species: i32): bool", ({ species }) => species.step.length > 0),
    ...bySpecies("gathers(species: i32): bool", ({ gathers }) => gathers),
    ...bySpecies("deposits(species: i32): bool", ({ species }) => species.current !== undefined),
    ...bySpecies("needs(species: i32, moment: i32): i32", ({ needs }) => needs),
    ...bySpecies(
      "loadPage(species: i32, tile: usize, bytes: usize): void",
      ({ index }) => `load${index}(tile, 0, bytes)`,
    ),
    ...bySpecies(`stepPage(species: i32, ${PAGE_PARAMETERS}): void`, ({ index }) => `step${index}(tile, page, bytes)`),
    ...bySpecies(
      `observePage(species: i32, moment: i32, need: i32, ${PAGE_PARAMETERS}): void`,
      ({ index }) => `observe${index}(moment, need, tile, page, bytes)`,
    ),
  ];
}
