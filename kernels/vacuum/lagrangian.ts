// The weak-field expansion of the Heisenberg-Euler Lagrangian, and all that follows from it. Fields are in units of E_S.
// Lindner, Ölmez and Ruhl, "Numerical simulations of the nonlinear quantum vacuum in the Heisenberg-Euler weak-field
// expansion".
import { SI } from "../../dsl/mod.ts";
import { derivative } from "../ir/derivative.ts";
import { input, type Real, real, sum } from "../ir/expr.ts";
import { substitute } from "../ir/substitute.ts";
import { Field } from "./field.ts";

const RATE = SI.alpha / Math.PI;

/** By their number of photons, in F = (E² − B²)/2 and G = E·B. */
const TERMS: Readonly<Record<number, (F: Real, G: Real) => Real>> = {
  4: (F, G) => sum([F.pow(2).mul(4), G.pow(2).mul(7)]).mul(RATE / 90),
  6: (F, G) => sum([F.pow(3).mul(8), F.mul(G.pow(2)).mul(13)]).mul(2 * RATE / 315),
  8: (F, G) => sum([F.pow(4).mul(48), F.mul(G).pow(2).mul(88), G.pow(4).mul(19)]).mul(4 * RATE / 945),
};

type Invariant = "F" | "G";
type Invariants = Readonly<Record<Invariant, Real>>;

/**
 * What `parts` add to the invariants of `base`. Each part meets those before it in products of its own, so that a weak
 * wave is not rounded away by a strong one, whose own invariants cancel.
 */
function invariantsOf(base: Field, parts: readonly Field[]): Invariants {
  let [below, twiceF, G] = [base, real(0), real(0)];
  for (const part of parts) {
    const upTo = below.add(part);
    const both = below.add(upTo);
    twiceF = twiceF.add(part.E.dot(both.E).sub(part.B.dot(both.B)));
    G = G.add(part.E.dot(upTo.B).add(part.B.dot(below.E)));
    below = upTo;
  }
  return { F: twiceF.mul(0.5), G };
}

export class Lagrangian {
  /** ℓ = L − F, in the inputs `F` and `G`. */
  readonly #excess: Real;
  /** About the ratio of P to E in a field of one `unit`, and so the unit of (P, M) and δ over that of the fields. */
  readonly gain: Real;

  /**
   * @param unit Of the fields that it is given. The host knows it.
   * @param background Uniform and static, and known to the host.
   */
  constructor(readonly photons: readonly number[], readonly unit: Real, readonly background: Field) {
    const square = unit.square();
    this.#excess = sum(photons.map((n) => TERMS[n](input("F"), input("G")).mul(square.pow(n / 2 - 1))));
    const half = square.mul(0.5);
    this.gain = sum(photons.map((n) => TERMS[n](half, half).mul(n * (n - 1)))).div(square);
  }

  /** (P, M) of the background plus `parts`, less that of the background alone, in units of `gain`. */
  response(parts: readonly Field[]): Field {
    const change = invariantsOf(this.background, parts);
    const waves = Field.sum(parts);
    const whole = this.background.add(waves);
    const [[baseF, byF], [baseG, byG]] = (["F", "G"] as const).map((name) => this.#expand(name, change));
    // P = ℓ_F E + ℓ_G B, and M = ℓ_G E − ℓ_F B.
    const answer = ({ E, B }: Field, slopeF: Real, slopeG: Real): Field =>
      new Field(E.scale(slopeF).add(B.scale(slopeG)), E.scale(slopeG).sub(B.scale(slopeF)));
    return answer(whole, byF, byG).add(answer(waves, baseF, baseG));
  }

  /** What the energy density E·D − L holds beyond (E² + B²)/2. */
  excessEnergy(whole: Field): Real {
    const at = invariantsOf(Field.ZERO, [whole]);
    const slopes = ["F", "G"].map((name) => derivative(this.#excess, name));
    const [byF, byG, excess] = substitute([...slopes, this.#excess], at);
    return byF.mul(whole.E.squared()).add(byG.mul(at.G)).sub(excess);
  }

  /** A slope of ℓ in the background, and what `change` adds to it: Taylor's series, which ends as ℓ is a polynomial. */
  #expand(name: Invariant, change: Invariants): [Real, Real] {
    const at = invariantsOf(Field.ZERO, [this.background]);
    const degree = Math.max(...this.photons) / 2 - 1;
    const series = (expr: Real, by: Invariant, length: number): Real[] => {
      const terms = [expr];
      while (terms.length <= length) terms.push(derivative(terms.at(-1)!, by).div(terms.length));
      return terms;
    };
    const horner = (x: Real, terms: readonly Real[]): Real => terms.reduceRight((total, c) => total.mul(x).add(c));
    const rows = series(derivative(this.#excess, name), "G", degree).map((row, b) =>
      substitute(series(row, "F", degree - b), at).map((coefficient) => coefficient.div(this.gain))
    );
    const [base] = rows[0].splice(0, 1, real(0));
    return [base, horner(change.G, rows.map((row) => horner(change.F, row)))];
  }
}
