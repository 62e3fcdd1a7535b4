// The integrands G of L = (1/16π²) ∫ dT T⁻³ exp(−T) ⟨G⟩, each less the charge counterterm of its own loop.
import type { Real } from "../ir/expr.ts";
import type { Builder } from "../ir/routine.ts";
import { circular, coshRest, hyperbolic } from "./series.ts";

/** cos φ − 1 + φ0²/2, where φ0 is the loop's flux in the field at its centre. */
export function scalarLagrangian(builder: Builder, flux: Real, centralFlux: Real): Real {
  const rest = coshRest(flux.square().neg(), circular(builder, flux).even);
  return flux === centralFlux ? rest : rest.add(centralFlux.sub(flux).mul(centralFlux.add(flux)).mul(0.5));
}

/**
 * −2 [G_scalar + (cosh(T b) − 1) W − T²b0²/2], in a field of one direction.
 *
 * @param wilson The real part of the Wilson loop W, and that less 1.
 * @param field Its mean b over the loop.
 */
export function spinorLagrangian(
  builder: Builder,
  time: Real,
  scalar: Real,
  wilson: { readonly whole: Real; readonly excess: Real },
  field: Real,
  centralField: Real,
): Real {
  const square = time.mul(field).square();
  const rest = coshRest(square, hyperbolic(builder, time.mul(field)).even);
  const unevenness = time.square().mul(field.sub(centralField).mul(field.add(centralField)));
  return scalar.add(rest.mul(wilson.whole)).add(square.mul(wilson.excess).add(unevenness).mul(0.5)).mul(-2);
}
