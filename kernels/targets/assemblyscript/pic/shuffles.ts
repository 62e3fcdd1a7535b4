// Lets a routine over a vector of particles turn to one particle at a time, with lanes that are points of a row of the grid.
import { type Expr, input, type Int, type Real } from "../../../ir/expr.ts";
import type { Builder } from "../../../ir/routine.ts";
import type { Printer } from "../../printer.ts";
import { type Lanes, transpose } from "../lanes.ts";

/** Its values reach the routine as inputs with names of its own, which it then reads and writes for the emitter. */
export class Shuffles {
  readonly #readers = new Map<string, (printer: Printer) => string>();
  readonly #writers = new Map<string, (value: string, printer: Printer) => string>();
  readonly #held = new Map<Expr, string>();
  readonly #printed = new Map<string, string[]>();

  constructor(readonly builder: Builder, readonly lanes: Lanes) {}

  /** One lane of `value`, in all lanes. */
  splat(value: Real, lane: number): Real {
    const [name, { count, precision }] = [this.#hold(value), this.lanes];
    const text = `v128.shuffle<${precision}>(${name}, ${name}, ${Array(count).fill(lane).join(", ")})`;
    return this.#input(`${name}.lane.${lane}`, () => text);
  }

  /** For each lane, a vector of what `values` hold in it. They are as many as the lanes. */
  transpose(values: readonly Real[]): Real[] {
    const names = values.map((value) => this.#hold(value));
    return names.map((_, lane) =>
      this.#input(
        `${names}.across.${lane}`,
        (printer) =>
          this.#once(`${names}`, () =>
            transpose(this.lanes, names, (text) => printer.declare("pair", "real", text)))[lane],
      )
    );
  }

  /** The vector that lies `offset` bytes past the address in one lane of `addresses`. */
  load(addresses: Int, lane: number, offset: number): Real {
    const [name, pointer] = this.#place(addresses, lane, offset);
    return this.#input(name, (printer) => `v128.load(${pointer(printer)}, ${offset})`);
  }

  /** Adds `value` to such a vector, which the routine must not read otherwise. */
  addTo(addresses: Int, lane: number, offset: number, value: Real): void {
    const [name, pointer] = this.#place(addresses, lane, offset);
    this.#writers.set(name, (sum, printer) => `v128.store(${pointer(printer)}, ${sum}, ${offset});`);
    this.builder.store({ [name]: value.add(this.load(addresses, lane, offset)) });
  }

  /** Undefined if the name is not one of its own. So for `write`. */
  read(name: string, printer: Printer): string | undefined {
    return this.#readers.get(name)?.(printer);
  }

  write(name: string, value: string, printer: Printer): string | undefined {
    return this.#writers.get(name)?.(value, printer);
  }

  #hold(value: Expr): string {
    if (!this.#held.has(value)) {
      const name = `held${this.#held.size}`;
      this.#held.set(value, name);
      this.#writers.set(`$${name}`, (text) => `const ${name} = ${text};`);
      this.builder.store({ [`$${name}`]: value });
    }
    return this.#held.get(value)!;
  }

  #place(addresses: Int, lane: number, offset: number): [string, (printer: Printer) => string] {
    const name = this.#hold(addresses);
    const text = `<usize>i32x4.extract_lane(${name}, ${lane * this.lanes.bytes / 4})`;
    return [
      `${name}.at.${lane}.${offset}`,
      (printer) => this.#once(text, () => [printer.declare("at", "int", text)])[0],
    ];
  }

  #once(key: string, print: () => string[]): string[] {
    if (!this.#printed.has(key)) this.#printed.set(key, print());
    return this.#printed.get(key)!;
  }

  #input(name: string, read: (printer: Printer) => string): Real {
    this.#readers.set(name, read);
    return input(name).named("part");
  }
}
