// Finds a bound state of the potentials at t = 0. Imaginary time cannot, since the spectrum has no floor. A Lanczos
// recurrence from noise finds each energy in the gap once, and a second run of it adds up the state. It keeps no basis:
// Cullum and Willoughby, J. Comput. Phys. 44, 329 (1981).
import { fault, SetupError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import type { ParticleFleet } from "../program/dirac_plan.ts";
import { LANCZOS_BATCH } from "./layout.ts";
import { type RitzPair, Tridiagonal } from "./tridiagonal.ts";
import type { Workspace } from "./workspace.ts";

/** In m c². */
export interface Level {
  readonly energy: number;
  /** |Hψ − Eψ|. */
  readonly residual: number;
  /** Whether the residual is as small as the tolerance asks. */
  readonly isSharp: boolean;
}

/** Energies that differ by less than this share of their binding energy are one level. */
const DEGENERACY = 1e-5;
/** A long-range tail lowers the potential at the box's faces. Levels up to this far above their continuum still count. */
const TAIL_ALLOWANCE = 0.1;
/** Below this share of what noise gives a state on average, an eigenvalue is an artefact. */
const LEAST_WEIGHT = 1e-7;

class Recurrence {
  readonly matrix = new Tridiagonal();
  #u: number;
  #v: number;

  /** It starts from the state at `layout.state`, which it overwrites. */
  constructor(readonly space: Workspace) {
    const { layout, grid, machine } = space;
    [this.#u, this.#v] = [space.claimView() + grid.words, layout.state];
    machine.clear(this.#u, grid.words);
  }

  /** Takes steps until it has `size`, and adds to `layout.found` these `shares` of the vectors. */
  async extend(size: number, shares?: Float64Array): Promise<void> {
    const { space: { machine, layout }, matrix } = this;
    while (matrix.size < size) {
      const count = Math.min(LANCZOS_BATCH, size - matrix.size);
      machine.write(layout.coefficients, Float64Array.of(matrix.squares.at(-1) ?? 0));
      for (let k = 0; k < count; k++) this.#step(layout.coefficients + 2 * k, shares?.[matrix.size + k] ?? 0);
      const found = await machine.read(layout.coefficients + 1, 2 * count);
      found.forEach((value, k) => (k % 2 === 0 ? matrix.diagonal : matrix.squares).push(value));
    }
  }

  #step(table: number, share: number): void {
    const { space } = this;
    const { grid, machine, layout: { view: work, found: result, sums } } = space;
    const args = { u: this.#u, v: this.#v, work, result, table, share };
    grid.forward(machine, this.#v, work);
    space.each("bound_free", args);
    grid.inverse(machine, work);
    ["bound_project", "bound_subtract"].forEach((kernel, k) =>
      machine.launch("bound_gather", { lanes: 4 }, { sums, count: space.launchSum(kernel, args), to: table + 1 + k })
    );
    space.each("bound_next", args);
    [this.#u, this.#v] = [this.#v, this.#u];
  }
}

interface Search {
  readonly level: number;
  /** The edges of the gap. */
  readonly bottom: number;
  readonly top: number;
  /** What rounding blurs energies by. */
  readonly blur: number;
  readonly leastWeight: number;
  readonly tolerance: number;
}

interface Finding {
  /** The levels in the gap, up to the one that is wanted. */
  readonly levels: (RitzPair & { readonly energy: number })[];
  /** Whether more steps would change nothing. */
  readonly isSettled: boolean;
}

function examine(matrix: Tridiagonal, { level, bottom, top, blur, leastWeight, tolerance }: Search): Finding {
  const levels: Finding["levels"] = [];
  let isSettled = true;
  for (let low = bottom + 10 * blur; levels.length <= level;) {
    const energy = matrix.nextEigenvalue(low, top + 1e3);
    if (energy === undefined) return { levels, isSettled: false };
    const pair = matrix.filter(energy, blur);
    // Weight that only leaks in from other energies shrinks with the filter's width.
    const isReal = pair.weight > leastWeight && matrix.filter(energy, blur / 2).weight > pair.weight / 2;
    const share = levels.length === level ? Math.min(DEGENERACY, tolerance / 10) : DEGENERACY;
    low = energy + (isReal ? 10 * blur + DEGENERACY * Math.abs(top - energy) : blur);
    if (!isReal) continue;
    isSettled &&= pair.residual < 10 * blur + share * Math.abs(top - energy);
    if (energy > top - 10 * blur) break;
    levels.push({ ...pair, energy });
  }
  return { levels, isSettled };
}

function missing({ level }: ParticleFleet, wanted: number, { levels }: Finding): SetupError {
  const energies = levels.slice(0, 6).map(({ energy }) => formatNumber(energy, 6)).join(", ");
  const held = levels.length === 0
    ? "no bound state"
    : `only ${levels.length}, at ${energies}${levels.length > 6 ? "..." : ""} mc2`;
  const help = `${levels.length > 0 ? `Give a \`level\` of ${levels.length - 1} at most, or make` : "Make"} the well ` +
    "deeper or the grid wider. A well attracts an electron where `V` is negative or `phi` is positive";
  const message = `There is no level ${wanted}: at t = 0 the gap holds ${held}`;
  return new SetupError([fault("no-such-level", message, help, level!.place)]);
}

/**
 * Leaves the state over nodes at `layout.found`.
 *
 * @param prepare Puts a state of norm 1 at `layout.state`: noise, or a copy of the array at this address.
 * @throws {SetupError} If the level does not exist.
 */
export async function findLevel(
  space: Workspace,
  tolerance: number,
  prepare: (from?: number) => Promise<void>,
): Promise<Level> {
  const { machine, layout, grid, plan } = space;
  const level = machine.formulas.get(plan.particle!.level!.value);
  const { outer: [lowest, highest] } = await space.survey(plan.particle!, 0);
  const reach = layout.highestEnergy(0);
  const search: Search = {
    ...{ level, tolerance },
    bottom: highest - 1,
    top: lowest + 1 + Math.max(0, Math.min(TAIL_ALLOWANCE, -lowest)),
    blur: reach * (layout.program.precision === "f32" ? 1e-7 : 1e-12),
    leastWeight: LEAST_WEIGHT / grid.nodes,
  };
  // Enough to tell apart the box's own waves, many times over.
  const mostSteps = Math.min(2e5, 2000 + 16 * reach * Math.max(...layout.lengths));

  await prepare();
  const first = new Recurrence(space);
  let finding: Finding;
  do {
    await first.extend(Math.ceil(64 + 1.15 * first.matrix.size));
    finding = examine(first.matrix, search);
  } while (!finding.isSettled && first.matrix.size < mostSteps);
  if (finding.levels.length <= level) throw missing(plan.particle!, level, finding);

  await prepare();
  machine.clear(layout.found, grid.words);
  await new Recurrence(space).extend(first.matrix.size, finding.levels[level].vector);
  await prepare(layout.found);
  const check = new Recurrence(space);
  await check.extend(1);
  return { energy: check.matrix.diagonal[0], residual: Math.sqrt(check.matrix.squares[0]), isSharp: finding.isSettled };
}
