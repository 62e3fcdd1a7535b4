// Meshes and spectra as openPMD records.
import { axisUnit, type MeshDump, peakOf, type Reals, type Samples } from "../../runtime/outputs/dumps.ts";
import { annotate, type Attributes, type Group } from "./hdf5.ts";
import type { Series } from "./series.ts";

const CHUNK_POINTS = 2 ** 17;

/** From powers of m, kg, s, A and K, with zeros left off the end. */
export function unitDimension(dimension: readonly number[]): number[] {
  return Array.from({ length: 7 }, (_, k) => dimension[k] ?? 0);
}

/** NumPy multiplies f32 data by `unitSI` in f32. Data that could leave its range there are stored as f64. */
export function storable({ data, unitSI, peak: known }: Samples): Reals {
  if (data instanceof Float64Array) return data;
  const peak = known ?? peakOf(data);
  const fits = (size: number): boolean => size === 0 || (size > 1e-30 && size < 1e37);
  return fits(Math.abs(unitSI)) && fits(peak * Math.abs(unitSI)) ? data : new Float64Array(data);
}

/** ED-PIC has no word for an axis that ends at no side, as without a grid. */
export function unsolved(axes: number): Attributes {
  const sides = (kind: string): string[] => new Array(2 * axes).fill(kind);
  return {
    fieldSolver: "none",
    currentSmoothing: "none",
    fieldBoundary: sides("other"),
    fieldBoundaryParameters: sides("none"),
    particleBoundary: sides("other"),
    particleBoundaryParameters: sides("none"),
  };
}

function solved({ axes, method }: MeshDump): Attributes {
  const { solver, smoothing, sides } = method ?? { solver: "yee", smoothing: 0, sides: axes.map(() => "periodic") };
  const particleBoundary = sides.flatMap((side) => [side, side]);
  return {
    fieldSolver: solver === "cowan" ? "CK" : "Yee",
    currentSmoothing: smoothing > 0 ? "Binomial" : "none",
    ...smoothing > 0 && { currentSmoothingParameters: `period=1;numPasses=${smoothing};compensator=false` },
    fieldBoundary: particleBoundary.map((side) => side === "absorbing" ? "open" : side),
    particleBoundary,
  };
}

export function createMeshes(iteration: Group, method: Attributes): Group {
  return annotate(iteration.create_group("meshes"), { chargeCorrection: "none", ...method });
}

/** The first part of a mesh starts a dataset that grows along its first axis. */
function layoutOf(
  shape: number[],
  part: MeshDump["part"],
): { shape: number[]; maxshape?: number[]; chunks?: number[] } {
  if (!part) return { shape };
  const plane = shape.slice(1).reduce((a, b) => a * b, 1);
  const depth = Math.max(1, Math.min(part.end, Math.floor(CHUNK_POINTS / plane)));
  return { shape: shape.with(0, part.end), maxshape: shape, chunks: shape.with(0, depth) };
}

/** Where `writeMeshDump` puts a component. */
export function datasetPath({ step }: MeshDump, { name }: Series, component: string): string {
  const [, axis, part] = /^(.*?)_?(re|im)?$/.exec(component)!;
  return `/data/${step}/meshes/${name}${part ? `_${part}` : ""}${axis && `/${axis}`}`;
}

export function writeMesh(
  meshes: Group,
  name: string,
  { axes, dimension, components, part }: Pick<MeshDump, "axes" | "dimension" | "components" | "part">,
  comment: string,
): void {
  const shape = axes.map(({ count }) => count);
  const isScalar = components[0].name === "";
  const parent = isScalar ? meshes : meshes.create_group(name);
  const datasets = components.map((component) =>
    annotate(
      parent.create_dataset({ name: component.name || name, data: storable(component), ...layoutOf(shape, part) }),
      {
        unitSI: component.unitSI,
        position: component.position,
      },
    )
  );
  annotate(isScalar ? datasets[0] : parent, {
    unitDimension: unitDimension(dimension),
    timeOffset: 0,
    geometry: "cartesian",
    dataOrder: "C",
    axisLabels: axes.map(({ name }) => name),
    gridSpacing: axes.map(({ spacing }) => spacing),
    gridGlobalOffset: axes.map(({ low }) => low),
    gridUnitSI: 1,
    fieldSmoothing: "none",
    comment,
  });
}

/** Complex values become two records, NAME_re and NAME_im: readers know no components but x, y and z. */
export function writeMeshDump(iteration: Group, name: string, dump: MeshDump): void {
  const meshes = createMeshes(iteration, solved(dump));
  const unit = axisUnit(dump.axes[0].name);
  const over = dump.kind === "spectrum" ? `, over ${unit === "rad/m" ? "wave numbers" : "momenta"} in ${unit}` : "";
  const comment = `The output ${dump.name}${over}`;
  const records = Map.groupBy(dump.components, ({ name }) => /(?:^|_)(re|im)$/.exec(name)?.[1]);
  for (const [part, parts] of records) {
    const components = parts.map((component) => ({ ...component, name: component.name.replace(/_?(re|im)$/, "") }));
    writeMesh(meshes, part ? `${name}_${part}` : name, { ...dump, components }, comment);
  }
}
