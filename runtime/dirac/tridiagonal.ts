// The symmetric tridiagonal matrix T that a Lanczos recurrence builds.

export interface RitzPair {
  /** The share of the starting vector that has this energy. */
  readonly weight: number;
  /** Of norm 1, in the Lanczos basis. */
  readonly vector: Float64Array;
  /** What |Hψ − Eψ| will be. */
  readonly residual: number;
}

export class Tridiagonal {
  readonly diagonal: number[] = [];
  /** Entry k is the square of what joins rows k and k + 1. The last one lies beyond the matrix. */
  readonly squares: number[] = [];

  get size(): number {
    return this.diagonal.length;
  }

  /** The lowest eigenvalue above `low`, by bisection; none if it is not below `high`. */
  nextEigenvalue(low: number, high: number): number | undefined {
    const below = this.#countBelow(low);
    if (this.#countBelow(high) === below) return undefined;
    for (let turn = 0; turn < 56; turn++) {
      const middle = (low + high) / 2;
      if (this.#countBelow(middle) > below) high = middle;
      else low = middle;
    }
    return high;
  }

  /**
   * The starting vector, filtered by a Lorentzian of this `width` round `energy`: width × Im (T − energy − i width)⁻¹ e₁.
   * Rounding makes the recurrence find each level again and again. This merges the copies, and gives little weight to an
   * eigenvalue that is on its way to becoming one.
   */
  filter(energy: number, width: number): RitzPair {
    const { diagonal, squares, size } = this;
    // The inverses of the pivots, from the last row up.
    const [re, im] = [new Float64Array(size + 1), new Float64Array(size + 1)];
    for (let k = size - 1; k >= 0; k--) {
      const [x, y] = [diagonal[k] - energy - squares[k] * re[k + 1], -width - squares[k] * im[k + 1]];
      re[k] = x / (x * x + y * y);
      im[k] = -y / (x * x + y * y);
    }
    const vector = new Float64Array(size);
    for (let k = 0, x = width, y = 0; k < size; k++) {
      const factor = k === 0 ? 1 : -Math.sqrt(squares[k - 1]);
      [x, y] = [factor * (x * re[k] - y * im[k]), factor * (x * im[k] + y * re[k])];
      vector[k] = y;
    }
    const norm = Math.sqrt(vector.reduce((sum, part) => sum + part * part, 0));
    const residual = Math.sqrt(squares[size - 1]) * Math.abs(vector[size - 1]) / norm;
    return { weight: vector[0], vector: vector.map((part) => part / norm), residual };
  }

  /** The signs of the pivots count the eigenvalues (Sylvester's law of inertia). */
  #countBelow(energy: number): number {
    let count = 0;
    for (let k = 0, pivot = 1; k < this.size; k++) {
      pivot = this.diagonal[k] - energy - (k === 0 ? 0 : this.squares[k - 1] / pivot) || Number.MIN_VALUE;
      if (pivot < 0) count++;
    }
    return count;
  }
}
