// What each process needs in order to act at all, for the planner to check.
import { leavesOf, type Process } from "../../dsl/mod.ts";
import type { ProcessPlan } from "../../runtime/program/pic_plan.ts";
import { type PicContext, productsOf } from "./context.ts";
import { MIN_PAIR_CHI } from "./physics/pairs.ts";
import { ENERGY_UNIT } from "./units.ts";

const OF_FIELDS = ["compton", "breit_wheeler", "radiation_reaction", "radiative_polarization", "birefringence"];

/** What keeps a process from acting, whatever the params are. */
function obstacleOf({ setup, traits }: PicContext, process: Process): string | undefined {
  const blocks = setup.fields.length + setup.lasers.length + setup.incoming.length;
  if (OF_FIELDS.includes(process.kind) && blocks === 0 && !traits.some(({ hasCharge }) => hasCharge)) {
    return "the script has no field";
  }
  if (process.kind === "birefringence" && !process.on.some((index) => traits[index].isPolarized)) {
    return "its photons have a Stokes vector of 0";
  }
}

function needsOf(context: PicContext, process: Process): Partial<ProcessPlan> {
  const { species, atoms } = context.setup;
  const inMatter = (target: number): Partial<ProcessPlan> => {
    if (target < species.length) return { target };
    const { name, density: { value } } = atoms[target - species.length];
    const isUniform = leavesOf([value]).every(({ op }) => op === "param");
    return isUniform ? { factor: { name: `the \`density\` of \`${name}\``, value: context.constant(value) } } : {};
  };
  switch (process.kind) {
    case "compton":
      return { leastEnergy: process.minEnergy && context.constant(process.minEnergy) };
    case "bremsstrahlung":
      return { ...inMatter(process.target), leastEnergy: context.constant(process.minEnergy) };
    case "bethe_heitler":
      return { ...inMatter(process.target), leastEnergy: context.formulas.add(ENERGY_UNIT.mul(2)) };
    case "breit_wheeler":
      return { leastChi: MIN_PAIR_CHI };
    case "conversion": {
      const isUniform = leavesOf([process.rate.value]).every(({ op }) => op === "param");
      return isUniform ? { factor: { name: "its `rate`", value: context.constant(process.rate.value) } } : {};
    }
    default:
      return {};
  }
}

export function processPlans(context: PicContext): ProcessPlan[] {
  return context.setup.processes.map((process) => ({
    kind: process.kind,
    place: process.place,
    on: process.on,
    products: productsOf(process),
    obstacle: obstacleOf(context, process),
    ...needsOf(context, process),
  }));
}
