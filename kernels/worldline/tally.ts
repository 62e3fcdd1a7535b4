// Numbers by name that a loop carries, and numbers that an item keeps for each point. Zeros are left out of both.
import { type Int, type IntLike, type Real, real } from "../ir/expr.ts";
import { Builder } from "../ir/routine.ts";
import { Complex } from "../math/complex.ts";

/** A name that has not been set is 0. */
export class Tally {
  constructor(readonly values: Record<string, Real> = {}) {}

  get(name: string): Real {
    return this.values[name] ?? real(0);
  }

  set(name: string, value: Real): void {
    if (value.value === 0) delete this.values[name];
    else this.values[name] = value;
  }

  add(name: string, value: Real): void {
    this.set(name, this.get(name).add(value));
  }

  complex(name: string): Complex {
    return new Complex(this.get(`${name}_re`), this.get(`${name}_im`));
  }

  setComplex(name: string, { re, im }: Complex): void {
    this.set(`${name}_re`, re);
    this.set(`${name}_im`, im);
  }

  addComplex(name: string, value: Complex): void {
    this.setComplex(name, this.complex(name).add(value));
  }
}

/** Runs `body` `count` times on a tally that starts empty. Trial runs of it find the names that the loop must carry. */
export function tallyOver(
  builder: Builder,
  count: IntLike,
  body: (tally: Tally, counter: Int, builder: Builder) => void,
): Tally {
  const names = new Set<string>();
  const write = (into: Builder): Tally => {
    const zeros = Object.fromEntries([...names].map((name) => [name, real(0)]));
    return new Tally(into.loop(count, zeros, (state, counter) => {
      const tally = new Tally({ ...state });
      body(tally, counter, into);
      for (const name of Object.keys(tally.values)) names.add(name);
      return { ...zeros, ...tally.values };
    }));
  };
  for (let known = -1; known < names.size;) {
    known = names.size;
    Builder.build(write);
  }
  return write(builder);
}

/** A tally for each point, in an item's own words. */
export class Shelf {
  #stored: string[] = [];
  #known: Record<string, Real> = {};

  /** Words for each point. */
  get width(): number {
    return this.#stored.length;
  }

  /** Call it from one place, before any `take`. */
  put(builder: Builder, point: Int, { values }: Tally): void {
    this.#known = values;
    this.#stored = Object.keys(values).filter((name) => !values[name].isHost);
    this.#stored.forEach((name, k) => builder.save(point.mul(this.width).add(k), values[name], "own"));
  }

  take(builder: Builder, point: Int): Tally {
    const loaded = this.#stored.map((name, k) => [name, builder.load(point.mul(this.width).add(k), "own")]);
    return new Tally({ ...this.#known, ...Object.fromEntries(loaded) });
  }
}
