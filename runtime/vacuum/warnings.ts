// Doubts about a script's fields.
import { COMPTON_LENGTH } from "../../math/constants.ts";
import * as Portable from "../../math/mod.ts";
import { doubt } from "../errors.ts";
import { formatNumber, formatQuantity, percent } from "../format.ts";
import type { Diagnostic, Place } from "../program/program.ts";
import { type SourcePlan, STRONGEST_FIELD, type VacuumPlan } from "../program/vacuum_plan.ts";
import { waveRates } from "./dispersion.ts";
import type { Axis } from "./sampler.ts";
import type { Survey } from "./survey.ts";

/** Above these shares: of the gradient that is divergence; of m_e c² in a photon; of a wave's rates; of its amplitude, twice. */
const MOST = { divergence: 1e-3, energy: 0.1, dispersion: 3e-3, loss: 0.1, tear: 0.05 };

export function strengthWarnings(name: string, peak: number, place: Place): Diagnostic[] {
  if (peak <= STRONGEST_FIELD) return [];
  const message = `${name} reaches ${formatNumber(peak, 3)} E_S, and the weak-field expansion fails above ` +
    `${STRONGEST_FIELD} E_S`;
  return [doubt("strong-field", message, "Use a weaker field, and scale the signal by the power of its term", place)];
}

function divergenceWarnings({ name, place }: SourcePlan, { divergence }: Survey): Diagnostic[] {
  const parts = divergence.flatMap((share, k) =>
    share > MOST.divergence ? [`div ${"EB"[k]} is ${percent(share)} of its gradient`] : []
  );
  if (parts.length === 0) return [];
  const message = `The field \`${name}\` is not divergence-free: ${parts.join(", and ")}. That part will not travel`;
  return [
    doubt("divergent-field", message, "Add its longitudinal components, or use a `laser`, which has them", place),
  ];
}

function absenceWarnings({ name, place }: SourcePlan, { isShutOut }: Survey): Diagnostic[] {
  if (!isShutOut) return [];
  const message = `At t = 0 \`${name}\` lies off the grid, and no absorbing side lets it in`;
  const help = "Give the grid `boundary = absorbing`, or move the pulse onto it with `focus` and `peak_time`";
  return [doubt("laser-shut-out", message, help, place)];
}

function tearWarnings({ name, place }: SourcePlan, { tear, isShutOut }: Survey): Diagnostic[] {
  if (isShutOut || !tear || tear.share <= MOST.tear) return [];
  const message =
    `At t = 0 \`${name}\` is cut by the periodic sides along ${"xyz"[tear.axis]}: its field jumps there by ` +
    `${percent(tear.share)} of its peak`;
  const help = "Move a pulse inside with `focus` and `peak_time`, fit a whole number of an endless wave's periods " +
    "between the sides, or write `boundary = absorbing`";
  return [doubt("laser-torn", message, help, place)];
}

/** What the grid does to the main waves along one axis, if that is too much. */
function damage({ stencil }: VacuumPlan, angle: number, cellsCrossed: number): string | undefined {
  if (angle >= Math.PI * (1 - 1e-9)) return "and no grid can carry a wave with 2 or fewer";
  const { frequency, damping } = waveRates(stencil, angle);
  const loss = -Portable.expm1(-damping * cellsCrossed);
  if (!(Portable.hypot(frequency - angle, damping) > MOST.dispersion * angle) && loss <= MOST.loss) return undefined;
  return `so order ${stencil!.order} errs by ${percent(Math.abs(frequency / angle - 1))} in their speed, ` +
    `and damps them by ${percent(loss)} in this run`;
}

function resolutionWarnings(
  plan: VacuumPlan,
  { name, place }: SourcePlan,
  { wavevector }: Survey,
  { axes, length }: { axes: readonly Axis[]; length: number },
): Diagnostic[] {
  const angles = axes.map(({ spacing }, k) => spacing * wavevector[k]);
  const axis = angles.indexOf(Math.max(...angles));
  const effect = damage(plan, angles[axis], length / axes[axis].spacing);
  if (effect === undefined) return [];
  const message = `The grid does not resolve \`${name}\`: along ${"xyz"[axis]} its waves of ` +
    `${formatQuantity(2 * Math.PI / wavevector[axis], "m", 3)} have ${formatNumber(2 * Math.PI / angles[axis], 3)} ` +
    `nodes per wavelength, ${effect}`;
  const help = (plan.stencil?.order ?? 13) < 13 ? "Use more cells, or a higher `order`" : "Use more cells";
  return [doubt("unresolved-wave", message, help, place)];
}

function frequencyWarnings({ name, place }: SourcePlan, { wavevector }: Survey): Diagnostic[] {
  const energy = Portable.hypot(...wavevector) * COMPTON_LENGTH;
  if (energy <= MOST.energy) return [];
  const message = `The photons of \`${name}\` have ${formatNumber(energy, 3)} mc², and the Heisenberg-Euler ` +
    "Lagrangian holds only far below mc²";
  return [doubt("high-frequency", message, "Use a longer wavelength", place)];
}

/** @param run `length` is ct at its end. */
export function fieldWarnings(
  plan: VacuumPlan,
  surveys: readonly Survey[],
  run: { axes: readonly Axis[]; length: number },
): Diagnostic[] {
  return plan.sources.flatMap((source, k) => [
    ...divergenceWarnings(source, surveys[k]),
    ...absenceWarnings(source, surveys[k]),
    ...tearWarnings(source, surveys[k]),
    ...resolutionWarnings(plan, source, surveys[k], run),
    ...plan.photons.length === 0 ? [] : [
      ...strengthWarnings(`The field \`${source.name}\``, surveys[k].peak, source.place),
      ...frequencyWarnings(source, surveys[k]),
    ],
  ]);
}
