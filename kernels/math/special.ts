// Special functions in f64, from which tables are built when compiling.
import * as Portable from "../../math/mod.ts";

/** K_{2/3}(z), K_{1/3}(z) and the integral of K_{1/3} from z to infinity, or all three times one factor. */
export interface Bessels<Value = number> {
  readonly K: Value;
  readonly J: Value;
  readonly I: Value;
}

/** The three times e^z, from K_ν(z) = ∫ exp(−z cosh s) cosh(νs) ds. The trapezoid rule converges exponentially here. */
export function scaledBessels(z: number): Bessels {
  const steps = 160;
  const width = Portable.acosh(1 + 40 / z) / steps;
  const growth = Portable.exp(width / 6);
  let [K, J, I] = [0.5, 0.5, 0.5];
  for (let k = 1, sixth = growth; k <= steps; k++, sixth *= growth) {
    const third = sixth * sixth;
    const half = third * sixth;
    const excess = (half - 1 / half) ** 2 / 2; // cosh s − 1
    const weight = Portable.exp(-z * excess);
    const coshThird = (third + 1 / third) / 2;
    K += weight * (2 * coshThird * coshThird - 1);
    J += weight * coshThird;
    I += weight * coshThird / (1 + excess);
  }
  return { K: K * width, J: J * width, I: I * width };
}

/**
 * π Gi(y) and its slope for y ≥ 0, where Gi is Scorer's function: Im ∫ r exp(−t³/3 + i r y t) dt along r = e^{iπ/6},
 * on which the integrand decays instead of oscillating for ever. Simpson's rule gives 1e-6.
 */
export function scorer(y: number): { readonly value: number; readonly slope: number } {
  const steps = 600;
  const width = Math.min(5, 60 / y) / steps;
  let [value, slope] = [0, 0];
  for (let k = 0; k < steps; k++) {
    const t = k * width;
    const size = (k === 0 ? 1 : k % 2 ? 4 : 2) * Portable.exp(-t * t * t / 3 - y * t / 2);
    const phase = Math.PI / 6 + y * t * Math.sqrt(3) / 2;
    value += size * Portable.sin(phase);
    slope += size * t * Portable.sin(phase + 2 * Math.PI / 3);
  }
  return { value: value * width / 3, slope: slope * width / 3 };
}
