// The script's potential a = eA/mc and its field b = curl a, at a point that is given in reduced Compton wavelengths.
import { SI, type WorldlineSetup } from "../../dsl/mod.ts";
import { COMPTON_LENGTH, REST_MOMENTUM } from "../../math/constants.ts";
import { derivative } from "../ir/derivative.ts";
import { host, input, reachable, type Real, real } from "../ir/expr.ts";
import { substitute } from "../ir/substitute.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";

function isLinear(root: Real): boolean {
  return [...reachable([root])].every(({ op, args, isHost }) =>
    isHost || ["input", "add", "sub", "neg"].includes(op) || (op === "mul" && args.some((arg) => arg.isHost))
  );
}

/** The axes along which a vector can be other than 0. */
export function axesOf(parts: readonly Real[]): number[] {
  return parts.flatMap((part, axis) => part.value === 0 ? [] : [axis]);
}

export class Potential {
  /** The axes that it varies along, those that it has a component along, and those that its field has one along. */
  readonly varies: readonly number[];
  readonly components: readonly number[];
  readonly fieldComponents: readonly number[];
  /** The axes that its field varies along. */
  readonly fieldVaries: readonly number[];
  readonly isUniform: boolean;
  readonly #a: Vec3;
  readonly #b: Vec3;

  constructor({ potentials }: WorldlineSetup) {
    // The host keeps the loop's centre, so a wave keeps its phase far from the origin.
    const translator = new Translator(({ name }) =>
      Scaled.of(input(`offset.${name}`), COMPTON_LENGTH).add(Scaled.of(host(`centre.${name}`).mul(COMPTON_LENGTH)))
    );
    const own = AXES.map((_, axis) => {
      const whole = potentials.reduce((sum, { value }) => sum.add(translator.value(value[axis])), Scaled.of(0));
      // A constant is pure gauge, and would only cost digits.
      return whole.isHost ? real(0) : whole.sub(Scaled.of(whole.constant)).over(REST_MOMENTUM / SI.q_e);
    });
    const variesAlong = (part: Real, axis: number): boolean =>
      [...reachable([part])].some(({ details }) => details.name === `offset.${AXES[axis]}`);
    // So is a component that varies only along its own axis.
    this.#a = new Vec3(own.map((part, k) => AXES.some((_, axis) => axis !== k && variesAlong(part, axis)) ? part : 0));
    const slope = (component: number, axis: number): Real =>
      derivative(this.#a.parts[component % 3], `offset.${AXES[axis % 3]}`);
    this.#b = this.#a.map((_, k) => slope(k + 2, k + 1).sub(slope(k + 1, k + 2)));
    [this.varies, this.fieldVaries] = [this.#a, this.#b].map(({ parts }) =>
      [0, 1, 2].filter((axis) => parts.some((part) => variesAlong(part, axis)))
    );
    this.components = axesOf(this.#a.parts);
    this.fieldComponents = axesOf(this.#b.parts);
    this.isUniform = this.#a.parts.every(isLinear);
  }

  /** @param centre Known to the host. */
  at(centre: Vec3, offset: Vec3): { readonly a: Vec3; readonly b: Vec3 } {
    const leaves = { ...centre.entries("centre"), ...offset.entries("offset") };
    return { a: new Vec3(substitute(this.#a.parts, leaves)), b: new Vec3(substitute(this.#b.parts, leaves)) };
  }
}
