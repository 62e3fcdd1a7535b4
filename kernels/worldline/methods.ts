// Chooses how to work out an estimate, from which of its numbers and of the potential's are written as 0.
import type { WorldlineSetup } from "../../dsl/mod.ts";
import type { Method, Quantity } from "../../runtime/program/worldline_plan.ts";
import { AXES } from "../ir/vec3.ts";
import type { Potential } from "./potential.ts";

export const TIME_AXIS = 3;

/** All that a kernel is specialized on, besides the script's set-up. */
export interface Shape extends Omit<Method, "kernel"> {
  readonly quantity: Quantity;
  /** The axes along which the photon's momentum and its polarization can be other than 0. */
  readonly momentum: readonly number[];
  readonly polarization: readonly number[];
}

function union(...lists: (readonly number[])[]): number[] {
  return [...new Set(lists.flat())].sort();
}

/** The fast path samples one coordinate. That needs a photon that is on its mass shell in the others. */
function obstacle(
  setup: WorldlineSetup,
  potential: Potential,
  { quantity, momentum }: Omit<Shape, "path" | "sampled">,
): string | undefined {
  const { varies, components } = potential;
  if (setup.method === "general") return "the script asks for it";
  if (varies.length === 0) return "there is no field";
  if (varies.length > 1) return `\`A\` varies along ${varies.map((axis) => AXES[axis]).join(" and ")}`;
  if (quantity === "polarization_tensor") return "the photon is not real";
  if (momentum.includes(varies[0])) return `the photon has momentum along ${AXES[varies[0]]}, along which \`A\` varies`;
  if (setup.matter === "spinor" && components.length > 1 && !potential.isUniform) {
    return "the field's direction may turn";
  }
}

/** @param given Axes as the script writes them. */
export function chooseShape(
  setup: WorldlineSetup,
  potential: Potential,
  given: Omit<Shape, "path" | "sampled">,
): Shape {
  const { quantity } = given;
  const momentum = union(given.momentum, quantity === "velocity_shift" ? [TIME_AXIS] : []);
  // The run takes the part of a polarization that is transverse.
  const isAcross = !given.polarization.some((axis) => given.momentum.includes(axis));
  const polarization = union(given.polarization, isAcross ? [] : given.momentum);
  const common = { quantity, momentum, polarization };
  const reason = obstacle(setup, potential, common);
  if (reason === undefined) return { ...common, path: "fast", sampled: potential.varies };
  const takesAll = setup.method === "general" || !setup.controlVariate;
  const sampled = union(potential.varies, potential.components, momentum, takesAll ? polarization : []);
  return { ...common, path: "general", sampled, reason };
}
