// The vacuum's two refractive indices in a locally constant field. Wan et al., Matter Radiat. Extremes 8, 064002 (2023).
import { SI } from "../../../dsl/mod.ts";
import { call, TINY } from "../../ir/expr.ts";
import type { Builder } from "../../ir/routine.ts";
import { Vec3 } from "../../ir/vec3.ts";
import { BIREFRINGENCE, readAtChi } from "../tables/tables.ts";
import { fromFieldBasis, linearAxis, type LocalFrame, toFieldBasis } from "./kinematics.ts";

/** What one step adds to a stored Stokes vector: (ξ1, ξ2) in the field's basis turn by (α/90π) χ |F| (M⊥ − M∥). */
export function birefringentChange(builder: Builder, stokes: Vec3, frame: LocalFrame): Vec3 {
  const [difference] = readAtChi(builder, frame.chi, [BIREFRINGENCE]);
  const force = frame.strength.div(frame.energy.max(TINY));
  const halfAngle = frame.chi.mul(force).mul(difference).mul(SI.alpha / (180 * Math.PI)).named("half_phase");
  const [sine, cosine] = [call("sin", halfAngle), call("cos", halfAngle)];
  const axis = linearAxis(frame.n, frame.a);
  const [xi1, xi2] = toFieldBasis(stokes, axis).parts;
  const change = new Vec3([xi1.mul(sine).add(xi2.mul(cosine)).neg(), xi1.mul(cosine).sub(xi2.mul(sine)), 0]);
  return fromFieldBasis(change.scale(sine.mul(2)), axis);
}
