// How fast a script's own forces and conversions change, for the planner to choose a step.
import { SI } from "../../dsl/mod.ts";
import { type ConversionPlan, type ForcePlan, PIC_VARIABLES } from "../../runtime/program/pic_plan.ts";
import { derivative } from "../ir/derivative.ts";
import { host, type Real, real, sum } from "../ir/expr.ts";
import { AXES, Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import { Translator } from "../script/translate.ts";
import { attributeTranslator, splitName } from "./attributes.ts";
import type { PicContext } from "./context.ts";
import { lorentzFactor } from "./physics/kinematics.ts";

/** The attributes that follow from a momentum and a polarization. The rest, such as the fields, count as 0. */
const KNOWN = ["momentum", "energy", "kinetic_energy", "gamma", "spin", "helicity", "xi1", "xi2", "xi3"];

/** Translates a formula at the planner's sample, for a particle that is fully polarized along every axis. */
function sampleTranslator(context: PicContext, species: number, u: Vec3): Translator {
  const [point, polarization] = [context.geometry.storedPoint(), new Vec3([1, 1, 1])];
  const attributes = attributeTranslator(context, species, { point, u, polarization, E: Vec3.ZERO, B: Vec3.ZERO });
  return new Translator((leaf) => {
    const [name] = splitName(leaf);
    if (KNOWN.includes(name)) return attributes.resolve(leaf);
    const variable = name === "t" ? PIC_VARIABLES.time : PIC_VARIABLES.position[AXES.indexOf(name as "x")];
    return Scaled.of(variable === undefined ? real(0) : host(variable));
  });
}

function sampleMomentum({ traits }: PicContext, species: number): Vec3 {
  return new Vec3(PIC_VARIABLES.momentum.map(host)).scale(traits[species].mass.mul(SI.m_e).mul(SI.c).inverse());
}

/** @param start The species' momentum at the start, in kg m/s. */
export function forcePlan(context: PicContext, species: number, start: Vec3): ForcePlan | undefined {
  const { formulas, setup, traits } = context;
  const forces = context.processes(species, "force");
  if (setup.grid || setup.step || forces.length === 0) return undefined;
  const mass = traits[species].mass.mul(SI.m_e);
  const u = sampleMomentum(context, species);
  const translator = sampleTranslator(context, species, u);
  const parts = AXES.map((_, k) => sum(forces.map(({ force }) => translator.host(force.value[k]))));
  const size = (values: readonly Real[]): Real => sum(values.map((value) => value.square())).sqrt();
  const slope = (names: readonly string[]): Real =>
    size(names.flatMap((name) => parts.map((part) => derivative(part, name))));
  const inertia = mass.mul(traits[species].isPhoton ? u.norm() : lorentzFactor(u));
  return {
    momentum: start.parts.map((part) => formulas.add(part)),
    strength: formulas.add(size(parts)),
    inTime: formulas.add(slope([PIC_VARIABLES.time])),
    stiffness: formulas.add(slope(PIC_VARIABLES.position).div(inertia).sqrt().max(slope(PIC_VARIABLES.momentum))),
  };
}

/** Has no result if no rate rests on the time or the position: its step is then exact. */
export function conversionPlan(context: PicContext, species: number, start: Vec3): ConversionPlan | undefined {
  const { formulas, setup } = context;
  if (setup.grid || setup.step) return undefined;
  const translator = sampleTranslator(context, species, sampleMomentum(context, species));
  const rates = context.processes(species, "conversion").flatMap(({ rate }) => {
    const value = translator.host(rate.value);
    const moving = PIC_VARIABLES.position.map((name, k) =>
      derivative(value, name).mul(host(PIC_VARIABLES.velocity[k]))
    );
    const change = derivative(value, PIC_VARIABLES.time).add(sum(moving));
    return change.value === 0 ? [] : [{ value: formulas.add(value), change: formulas.add(change.abs()) }];
  });
  return rates.length > 0 ? { momentum: start.parts.map((part) => formulas.add(part)), rates } : undefined;
}
