// Where the components of a field lie. A set is one field over the whole grid.
import { packedAxes } from "../../runtime/program/vacuum_plan.ts";
import { type Int, real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Complex } from "../math/complex.ts";
import type { Element, Fourier } from "../math/fourier.ts";
import { Field } from "./field.ts";

export interface Site {
  /** Counted from the script's first node. */
  readonly node: readonly Int[];
  /** From the address of a set. */
  readonly offset: Int;
}

export interface Storage {
  /** The item's node, in a launch over all that are stored. */
  site(): Site;
  offsetOf(node: readonly Int[]): Int;
  load(builder: Builder, address: Int): Field;
  save(builder: Builder, address: Int, field: Field): void;
}

/** A set as complex arrays of E + iB, the Riemann-Silberstein vector, which halves the transforms. */
export class PackedStorage implements Storage {
  readonly #axes: readonly number[];

  constructor(readonly fourier: Fourier, readonly components: readonly number[]) {
    this.#axes = packedAxes(components);
  }

  site(): Element {
    return this.fourier.element();
  }

  offsetOf(node: readonly Int[]): Int {
    return this.fourier.offsetOfNode(node);
  }

  load(builder: Builder, address: Int): Field {
    const { parts } = this.loadWave(builder, address);
    return Field.sparse(this.components, (k) => parts[k]);
  }

  /** Of a transformed set: the real parts in `E`, and the imaginary ones in `B`. */
  loadWave(builder: Builder, address: Int): Field {
    const values = this.#axes.map((_, slot) => this.fourier.load(builder, this.#array(address, slot))[0]);
    const vector = (part: "re" | "im"): Vec3 =>
      Vec3.ZERO.map((_, axis) => values[this.#axes.indexOf(axis)]?.[part] ?? real(0));
    return new Field(vector("re"), vector("im"));
  }

  save(builder: Builder, address: Int, { E, B }: Field): void {
    this.#axes.forEach((axis, slot) =>
      this.fourier.save(builder, this.#array(address, slot), [new Complex(E.parts[axis], B.parts[axis])])
    );
  }

  #array(address: Int, slot: number): Int {
    return address.add(this.fourier.words.mul(slot));
  }
}
