// From the records of a grid's nodes to a mesh or its spectrum.
import type { Formulas } from "../formulas.ts";
import type { Program } from "../program/program.ts";
import type { DumpOutput } from "../program/storage.ts";
import type { Span } from "../ranks/share.ts";
import type { MeshDump } from "./dumps.ts";
import { amplitudes } from "./fourier.ts";
import { indices, type Records } from "./records.ts";

type Contents = Pick<MeshDump, "axes" | "components">;

/** The scale that the compiler gives a value which is 0 everywhere. Readers could not multiply by it in f32. */
const NO_SCALE = 1e-300;

/** The number of each node's record, fastest along the last axis. The records of a `part` hold just that along x. */
function nodeOrder({ axes }: Program, formulas: Formulas, part?: Span): ReturnType<typeof indices> {
  let stride = 1;
  const [xs, ys = [0], zs = [0]] = axes.map(({ cells, stored }, axis) => {
    if (part && axis === 0) return Array.from(indices(stride = part.end - part.first));
    const [count, first] = stored ? [formulas.get(stored.count), formulas.get(stored.first)] : [formulas.get(cells), 0];
    const offsets = Array.from({ length: formulas.get(cells) }, (_, node) => (first + node) % count * stride);
    stride *= count;
    return offsets;
  });
  const [ny, nz] = [ys.length, zs.length];
  return indices(xs.length * ny * nz).map((k) =>
    xs[Math.floor(k / (ny * nz))] + ys[Math.floor(k / nz) % ny] + zs[k % nz]
  );
}

/** Where some nodes along x are stored. A window makes them wrap round. */
export function storedSpans({ axes: [{ stored }] }: Program, formulas: Formulas, part: Span): Span[] {
  if (!stored) return [part];
  const count = formulas.get(stored.count);
  const first = (formulas.get(stored.first) + part.first) % count;
  const end = first + part.end - part.first;
  return [{ first, end: Math.min(end, count) }, { first: 0, end: Math.max(0, end - count) }];
}

/** With axes in the order x, y, z. */
export function meshOf(
  program: Program,
  formulas: Formulas,
  output: DumpOutput,
  records: Records,
  part?: Span,
): Contents {
  const axes = (output.waves ?? program).axes.map(({ low, spacing, cells }, k) => ({
    name: (output.waves?.symbol ?? "") + "xyz"[k],
    low: formulas.get(low),
    spacing: formulas.get(spacing),
    count: formulas.get(cells),
  }));
  const order = nodeOrder(program, formulas, part);
  const components = output.components.map(({ scale, position }, k) => {
    const { name } = output.columns[k];
    const [data, unitSI] = [records.reals(name, order), formulas.get(scale)];
    return { name, position, data, unitSI: unitSI <= NO_SCALE && data.every((value) => value === 0) ? 1 : unitSI };
  });
  return { axes, components };
}

export function methodOf(program: Program): Pick<MeshDump, "method"> {
  if (program.core !== "pic") return {};
  const { solver, smoothing, axes } = program.pic.grid!;
  return { method: { solver, smoothing, sides: axes.map(({ side }) => side) } };
}

export function spectrumOf({ axes, components }: Contents, complex: boolean): Contents {
  const counts = axes.map(({ count }) => count);
  return {
    axes: axes.map(({ name, spacing, count }) => {
      const step = 2 * Math.PI / (spacing * count);
      return { name: `k${name}`, low: 0 - Math.floor(count / 2) * step, spacing: step, count };
    }),
    components: components.flatMap(({ name, data, unitSI }, k) => {
      if (complex && k % 2 === 1) return [];
      const other = complex ? components[k + 1] : undefined;
      const re = new Float64Array(data);
      const im = other
        ? new Float64Array(other.data).map((value) => value * other.unitSI / unitSI)
        : new Float64Array(re.length);
      return {
        name: name.replace(/_?re$/, ""),
        position: counts.map(() => 0),
        data: amplitudes({ re, im }, counts),
        unitSI,
      };
    }),
  };
}
