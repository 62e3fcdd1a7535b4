// Remembers what each declaration came to, and finds those that are defined by themselves.
import type { Report, Span } from "../diagnostics.ts";
import type { Named } from "./names.ts";
import type { Scope } from "./scope.ts";
import { attempt, Slip, slip, type Value } from "./value.ts";

export class Declarations {
  /** The declarations that have been evaluated. */
  readonly used = new Set<Named>();
  readonly #active: Named[] = [];
  readonly #cyclic = new Set<Named>();
  readonly #memory = new Map<Scope | undefined, Map<Named, Value | undefined>>();

  constructor(readonly report: Report) {}

  /** The innermost that is being evaluated. */
  get current(): Named | undefined {
    return this.#active.at(-1);
  }

  /** The value of a declaration, worked out once for each scope (or once in all, without one). */
  once(declaration: Named, use: Span, scope: Scope | undefined, compute: () => Value): Value {
    const memory = this.#memory.get(scope) ?? new Map<Named, Value | undefined>();
    this.#memory.set(scope, memory);
    if (!memory.has(declaration)) {
      memory.set(declaration, attempt(this.report, () => this.entering(declaration, use, compute)));
    }
    return known(memory.get(declaration));
  }

  /** What a declaration came to in the first scope where it had a value. */
  outcomeOf(declaration: Named): Value | undefined {
    return [...this.#memory.values()].map((memory) => memory.get(declaration)).find((value) => value !== undefined);
  }

  refuseCycle(declaration: Named, use: Span): void {
    if (this.#cyclic.has(declaration)) throw new Slip();
    if (this.#active.includes(declaration)) {
      const cycle = this.#active.slice(this.#active.indexOf(declaration));
      for (const member of cycle) this.#cyclic.add(member);
      const chain = [...cycle, declaration].map((member) => member.name!.name).join(" → ");
      throw slip(use, "cycle", `\`${declaration.name!.name}\` is defined by itself: ${chain}`, "Break the cycle");
    }
  }

  entering(declaration: Named, use: Span, compute: () => Value): Value {
    this.refuseCycle(declaration, use);
    this.used.add(declaration);
    this.#active.push(declaration);
    try {
      return compute();
    } finally {
      this.#active.pop();
    }
  }
}

export function known(value: Value | undefined): Value {
  if (value === undefined) throw new Slip();
  return value;
}
