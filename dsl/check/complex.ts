// Arithmetic on numbers that may be complex, written out in real terms. Real operands give real results.
import type { Term, Terms } from "../term.ts";
import { PURE, sameDimension } from "../units/dimension.ts";
import { real, type Scalar } from "./value.ts";

export class Algebra {
  constructor(readonly terms: Terms) {}

  im(z: Scalar): Term {
    return z.im ?? this.terms.zero;
  }

  add(a: Scalar, b: Scalar, op: "add" | "sub" = "add"): Scalar {
    const re = this.terms.apply(op, a.re, b.re);
    return a.im || b.im ? complex(re, this.terms.apply(op, this.im(a), this.im(b))) : real(re);
  }

  neg(z: Scalar): Scalar {
    return this.#parts(z, (part) => this.terms.apply("neg", part));
  }

  conj(z: Scalar): Scalar {
    return z.im ? complex(z.re, this.terms.apply("neg", z.im)) : z;
  }

  mul(a: Scalar, b: Scalar): Scalar {
    const scaled = (factor: Term): Scalar => this.#parts(a, (part) => this.terms.apply("mul", part, factor));
    if (!b.im) return asShare(scaled(b.re), a.percent || b.percent);
    const turned = scaled(b.im);
    return this.add(scaled(b.re), complex(this.terms.apply("neg", this.im(turned)), turned.re));
  }

  div(a: Scalar, b: Scalar): Scalar {
    if (b.im) return this.div(this.mul(a, this.conj(b)), real(this.squaredModulus(b)));
    return asShare(this.#parts(a, (part) => this.terms.apply("div", part, b.re)), a.percent && !b.percent);
  }

  squaredModulus(z: Scalar): Term {
    return this.mul(z, this.conj(z)).re;
  }

  length(vector: readonly Term[]): Term {
    const { terms } = this;
    return terms.apply(
      "sqrt",
      vector.map((part) => terms.apply("mul", part, part)).reduce((a, b) => terms.apply("add", a, b)),
    );
  }

  abs(z: Scalar): Term {
    return z.im ? this.terms.apply("sqrt", this.squaredModulus(z)) : this.terms.apply("abs", z.re);
  }

  exp(z: Scalar): Scalar {
    const size = this.terms.apply("exp", z.re);
    return z.im ? this.#polar(size, z.im) : real(size);
  }

  log(z: Scalar): Scalar {
    return z.im
      ? complex(this.terms.apply("log", this.abs(z)), this.#argument(z))
      : real(this.terms.apply("log", z.re));
  }

  /** The principal value, for a real exponent. */
  pow(z: Scalar, exponent: Term): Scalar {
    if (!z.im) return real(this.terms.apply("pow", z.re, exponent));
    const whole = exponent.value ?? NaN;
    // Products keep i^2 exactly −1.
    if (Number.isInteger(whole) && whole >= 1 && whole <= 16) {
      return Array(whole).fill(z).reduce((a, b) => this.mul(a, b));
    }
    return this.#polar(
      this.terms.apply("pow", this.abs(z), exponent),
      this.terms.apply("mul", this.#argument(z), exponent),
    );
  }

  /** sin, cos, tan and their hyperbolic kin, through exponentials. */
  trigonometric(name: string, z: Scalar): Scalar {
    const i = complex(this.terms.zero, this.terms.one);
    const circular = !name.endsWith("h");
    const exponent = circular ? this.mul(i, z) : z;
    const [up, down] = [this.exp(exponent), this.exp(this.neg(exponent))];
    const two = real(this.terms.constant(2));
    const even = this.div(this.add(up, down), two);
    const odd = this.div(this.add(up, down, "sub"), circular ? this.mul(two, i) : two);
    return name.startsWith("sin") ? odd : name.startsWith("cos") ? even : this.div(odd, even);
  }

  select(condition: Term, a: Scalar, b: Scalar): Scalar {
    const re = this.terms.apply("select", condition, a.re, b.re);
    return a.im || b.im ? complex(re, this.terms.apply("select", condition, this.im(a), this.im(b))) : real(re);
  }

  #argument(z: Scalar): Term {
    return this.terms.apply("atan2", this.im(z), z.re);
  }

  #polar(size: Term, angle: Term): Scalar {
    return this.mul(complex(this.terms.apply("cos", angle), this.terms.apply("sin", angle)), real(size));
  }

  #parts(z: Scalar, change: (part: Term) => Term): Scalar {
    return z.im ? complex(change(z.re), change(z.im)) : real(change(z.re));
  }
}

/** `3 * 1%` is still a percentage, but `1% * 2 GeV` is an energy. */
function asShare(z: Scalar, percent?: boolean): Scalar {
  return { ...z, percent: percent && sameDimension(z.re.dimension ?? PURE, PURE) };
}

export function complex(re: Term, im: Term): Scalar {
  return { kind: "scalar", re, im };
}
