// The field that a bunch starts with: that of its charge, moving rigidly with its mean momentum. With B = curl βφ and
// E = −∇φ + β(β·∇)φ, Gauss's law is ∇²φ − (β·∇)²φ = −ρ. It is solved once, in f64, for each wave of a periodic box and
// with the grid's own differences, so the law holds to rounding.
import * as Portable from "../../math/mod.ts";
import { LIGHT_SPEED } from "../constants.ts";
import type { Reals } from "../outputs/dumps.ts";
import { type Signal, transformAll } from "../outputs/fourier.ts";
import type { Meter } from "../outputs/meter.ts";
import { PIC_VARIABLES, STORED_FIELDS } from "../program/pic_plan.ts";
import type { PicProgram } from "../program/program.ts";
import type { PicEngine } from "./engine.ts";
import { editWholeGrid } from "./joining.ts";
import { type BoxAxis, PoissonBox } from "./poisson_box.ts";

/** For each wave along an axis, from the most negative: the grid's derivative over i, and the phase of half a cell. */
interface Waves {
  readonly slope: Float64Array;
  readonly cos: Float64Array;
  readonly sin: Float64Array;
}

function wavesOf({ count, courant }: BoxAxis): Waves {
  const angles = Float64Array.from({ length: count }, (_, k) => Math.PI * (2 * k < count ? k : k - count) / count);
  const sin = angles.map(Portable.sin);
  return { slope: sin.map((value) => 2 * courant * value), cos: angles.map(Portable.cos), sin };
}

/** One component of E (0 to 2) or B (3 to 5) at its own points, from the transform of the charge. */
function component(box: PoissonBox, charge: Signal, u: readonly number[], part: number): Float64Array {
  const squaredGamma = 1 + u[0] ** 2 + u[1] ** 2 + u[2] ** 2;
  const [bx, by, bz] = u.map((value) => value / Math.sqrt(squaredGamma));
  const waves = box.axes.map(wavesOf);
  const [x, y, z] = waves.map((own, axis) =>
    (axis === part % 3) === part < 3 ? own : { ...own, cos: own.cos.map(() => 1), sin: own.sin.map(() => 0) }
  );
  const [re, im] = [new Float64Array(box.points), new Float64Array(box.points)];
  box.each((at, i, j, k) => {
    const [kx, ky, kz] = [x.slope[i], y.slope[j], z.slope[k]];
    // In terms of k × β, nothing cancels at a high γ.
    const [cx, cy, cz] = [ky * bz - kz * by, kz * bx - kx * bz, kx * by - ky * bx];
    const laplacian = (kx * kx + ky * ky + kz * kz) / squaredGamma + cx * cx + cy * cy + cz * cz;
    const factor = part === 0
      ? -kx / squaredGamma - (by * cz - bz * cy)
      : part === 1
      ? -ky / squaredGamma - (bz * cx - bx * cz)
      : part === 2
      ? -kz / squaredGamma - (bx * cy - by * cx)
      : part === 3
      ? cx
      : part === 4
      ? cy
      : cz;
    const size = at === 0 ? 0 : factor / laplacian;
    const [cos, sin] = [x.cos[i] * y.cos[j] - x.sin[i] * y.sin[j], x.sin[i] * y.cos[j] + x.cos[i] * y.sin[j]];
    // i times the phase of the component's place in its cell.
    const [p, q] = [-(sin * z.cos[k] + cos * z.sin[k]) * size, (cos * z.cos[k] - sin * z.sin[k]) * size];
    re[at] = charge.re[at] * p - charge.im[at] * q;
    im[at] = charge.re[at] * q + charge.im[at] * p;
  });
  // Swapping the parts inverts a transform.
  if (re.some(Boolean) || im.some(Boolean)) transformAll({ re: im, im: re }, box.counts);
  return re;
}

function addField(box: PoissonBox, own: Reals, u: readonly number[], arrays: Readonly<Record<string, Reals>>): void {
  const charge = { re: box.chargeOf(own, u), im: new Float64Array(box.points) };
  transformAll(charge, box.counts);
  STORED_FIELDS.forEach((name, part) => box.addTo(arrays[name], component(box, charge, u, part), 1 / box.points));
  // A box without sides cannot hold a net charge, so a uniform background cancels it.
  const [background, mean] = [arrays["background"], charge.re[0] / box.points];
  if (background && box.isClosed) { for (let k = 0; k < background.length; k++) background[k] += mean; }
}

/** Call this when the frozen moments are spread. */
export async function addSpaceCharge(meter: Meter, { pic }: PicProgram, engine: PicEngine): Promise<void> {
  const { formulas } = meter;
  const { axes, bunches } = pic.grid!;
  const box = new PoissonBox(axes.map(({ cells, spacing, side, margin }) => ({
    side,
    margin,
    cells: formulas.get(cells),
    courant: LIGHT_SPEED * formulas.variable(PIC_VARIABLES.step) / formulas.get(spacing),
  })));
  const momenta = await meter.read(bunches.map(({ momentum }) => momentum));
  await editWholeGrid(engine, (arrays) =>
    bunches.forEach(({ moment }, k) => {
      const u = [...momenta[k].numbers];
      // A species without particles has no mean.
      if (u.every(Number.isFinite)) addField(box, arrays[pic.moments[moment].name], u, arrays);
    }));
}
