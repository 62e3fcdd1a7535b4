// A species from an openPMD file, ours or another code's.
import { AXES } from "../../runtime/constants.ts";
import type { ParticleRequest, ParticleTable } from "../../runtime/outputs/dumps.ts";
import { FormatError, type Warn } from "../errors.ts";
import { requireCount } from "../limits.ts";
import { safeNames } from "../names.ts";
import { Dataset, Group, readFile } from "./hdf5.ts";

type Node = Group | Dataset;

/** Records that are read, or that follow from those that are. */
// deno-fmt-ignore
const KNOWN = [
  "position", "positionOffset", "momentum", "weighting", "charge", "mass", "id", "spin", "stokes", "chi", "generation",
  "birthTime", "particlePatches",
];
const REWRITE = "Write the file again, as openPMD 1.1.0";

function child(parent: Node | undefined, name: string): Node | undefined {
  if (!(parent instanceof Group) || !parent.keys().includes(name)) return undefined;
  const node = parent.get(name);
  return node instanceof Group || node instanceof Dataset ? node : undefined;
}

function childrenOf(node: Node | undefined): string[] {
  return node instanceof Group ? node.keys() : [];
}

/** An attribute's items: one for a scalar, and none if it is missing. */
function attribute(node: Node | undefined, name: string): unknown[] {
  return node && name in node.attrs ? [node.attrs[name].json_value].flat() : [];
}

function numberAt(node: Node | undefined, name: string, otherwise: number): number {
  return Number(attribute(node, name)[0] ?? otherwise);
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(", ");
}

function findSpecies(root: Group, { species }: ParticleRequest, warn: Warn): Node {
  const [version] = attribute(root, "openPMD");
  if (version === undefined) throw new FormatError("it is HDF5, but not openPMD", "Give an openPMD file, or a CSV");
  if (!/^[12]\./.test(String(version))) throw new FormatError(`it is of openPMD ${version}, which is unknown`, REWRITE);
  const data = child(root, "data");
  const steps = childrenOf(data).filter((name) => /^\d+$/.test(name)).sort((a, b) => Number(a) - Number(b));
  const [path = "particles"] = attribute(root, "particlesPath");
  const particles = String(path).split("/").filter((part) => part !== "" && part !== ".")
    .reduce(child, steps.length > 0 ? child(data, steps.at(-1)!) : data);
  if (steps.length > 1) {
    warn(`it holds ${steps.length} iterations, and the last, ${steps.at(-1)}, is loaded`, "Save another on its own");
  }
  const names = childrenOf(particles);
  if (names.length === 0) throw new FormatError("it holds no particles", "Give a file of a `particles(...)` output");
  // Our own files keep the name that a species has in the script, since its group's may differ.
  const isOwn = (name: string): boolean => attribute(child(particles, name), "sauterName")[0] === encodeURI(species);
  const wanted = [species, safeNames([species]).get(species)!];
  const name = names.length === 1 ? names[0] : names.find(isOwn) ?? wanted.find((name) => names.includes(name));
  const found = name === undefined ? undefined : child(particles, name);
  if (found) return found;
  throw new FormatError(
    `it holds the species ${quoted(names)}, but no \`${species}\``,
    "Give the script's species the name of the one to load",
  );
}

/** A component's numbers as they are stored. */
function stored(component: Node): ArrayLike<number | bigint> {
  const shape = component instanceof Dataset ? component.shape ?? [] : attribute(component, "shape");
  requireCount(shape.reduce((count: number, length) => count * Number(length) || 0, 1));
  if (component instanceof Dataset) {
    const value = component.shape?.[0] === 0 ? new Float64Array(0) : component.value;
    if (component.shape?.length === 1 && ArrayBuffer.isView(value)) return value;
  } else if ("value" in component.attrs && attribute(component, "shape").length === 1) {
    return new Float64Array(numberAt(component, "shape", 0)).fill(numberAt(component, "value", NaN));
  }
  throw new FormatError(`\`${component.path}\` is not a list of numbers`, REWRITE);
}

function readSpecies(group: Node, request: ParticleRequest, warn: Warn): ParticleTable {
  const position = child(group, "position");
  const [firstAxis] = AXES.flatMap((axis) => child(position, axis) ?? []);
  if (!firstAxis) throw new FormatError(`\`${group.path}\` has no position along x, y or z`, REWRITE);
  const count = stored(firstAxis).length;
  const column = (component: Node): ArrayLike<number | bigint> => {
    const values = stored(component);
    if (values.length === count) return values;
    throw new FormatError(`\`${component.path}\` has ${values.length} values for ${count} particles`, REWRITE);
  };
  const inSI = (component: Node): Float64Array => {
    const [raw, unit, values] = [column(component), numberAt(component, "unitSI", 1), new Float64Array(count)];
    for (let k = 0; k < count; k++) values[k] = Number(raw[k]) * unit;
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return values;
    throw new FormatError(`\`${component.path}\` is ${values[bad]} at index ${bad}`, "Leave that particle out");
  };

  const weighting = child(group, "weighting");
  const weight = weighting && inSI(weighting);
  /** The components of a record, for one real particle. A missing one is zero. */
  const record = (
    name: string,
    dimension: readonly number[] | undefined,
    parts: readonly string[] = [""],
  ): Float64Array[] | undefined => {
    const node = child(group, name);
    if (!node) return undefined;
    const found = attribute(node, "unitDimension");
    if (dimension && found.some((power, k) => power !== (dimension[k] ?? 0))) {
      throw new FormatError(
        `\`${node.path}\` has the dimension [${found.join(", ")}], which is not a ${name}'s`,
        REWRITE,
      );
    }
    const components = parts.map((part) => part ? child(node, part) : node);
    if (components.every((component) => !component)) {
      throw new FormatError(`\`${node.path}\` has none of the components ${quoted(parts)}`, REWRITE);
    }
    const power = numberAt(node, "macroWeighted", 0) * numberAt(node, "weightingPower", 0);
    return components.map((component) => {
      const values = component ? inSI(component) : new Float64Array(count);
      return weight && power !== 0 ? values.map((value, k) => value && value / weight[k] ** power) : values;
    });
  };

  for (const [name, unit, dimension] of [["charge", "C", [0, 0, 1, 1]], ["mass", "kg", [0, 1]]] as const) {
    // Codes differ in the fourth digit of an ion's mass, by its electrons.
    const other = record(name, dimension)?.[0].find((value) =>
      Math.abs(value - request[name]) > 1e-3 * Math.abs(request[name])
    );
    if (other === undefined) continue;
    const [theirs, ours] = [other, request[name]].map((value) => `${Number(value.toPrecision(5))} ${unit}`);
    const message = `its particles have a ${name} of ${theirs}, but those of \`${request.species}\` have ${ours}`;
    const help = "Check that the species is of the same kind as the file's";
    if (name === "mass") throw new FormatError(message, help);
    warn(`${message}, which is used`, help);
  }
  const perMetre = numberAt(weighting, "perMetrePower", -numberAt(weighting, "unitDimension", 0));
  const wanted = request.gridAxes > 0 ? 3 - request.gridAxes : 0;
  if (weighting && perMetre !== wanted) {
    const [theirs, ours] = [perMetre, wanted].map((k) =>
      `particles${["", " per metre", " per square metre"][k] ?? ""}`
    );
    warn(
      `its weights count ${theirs}, and are taken to count ${ours}`,
      "Load it with as many axes as it was written with",
    );
  }
  const [polarization, misfit] = request.kind === "photon" ? ["stokes", "spin"] : ["spin", "stokes"];
  const unread = childrenOf(group).filter((name) => !KNOWN.includes(name) || name === misfit);
  if (unread.length > 0) warn(`${quoted(unread)} of \`${group.path}\` cannot be loaded`, "The other records are");
  if (!child(group, "momentum")) {
    throw new FormatError(`\`${group.path}\` has no momentum`, "Write it with its momenta");
  }

  const offset = record("positionOffset", [1], AXES);
  const id = child(group, "id");
  const generation = record("generation", [])?.[0];
  return {
    count,
    position: record("position", [1], AXES)!.map((values, axis) => values.map((x, k) => x + (offset?.[axis][k] ?? 0))),
    momentum: record("momentum", [1, 1, -1], AXES)!,
    weight,
    // HiPACE++ gives its unit vectors of spin the dimension of an action.
    polarization: record(polarization, undefined, request.kind === "photon" ? ["s1", "s2", "s3"] : AXES),
    id: id && BigUint64Array.from(column(id), (value) => BigInt(value)),
    generation: generation && new Int32Array(generation),
    birthTime: record("birthTime", [0, 0, 1])?.[0],
  };
}

/**
 * Reads the file's only species, or else the one of the request's name.
 *
 * @throws {FormatError}
 */
export function readOpenPmdParticles(bytes: Uint8Array, request: ParticleRequest, warn: Warn): ParticleTable {
  try {
    return readFile(bytes, (root) => readSpecies(findSpecies(root, request, warn), request, warn));
  } catch (error) {
    if (error instanceof FormatError) throw error;
    if (/filter|plugin/i.test(String(error))) {
      throw new FormatError(
        "it is compressed in a way that Sauter cannot read",
        "Repack it: h5repack -f GZIP=4 IN OUT",
      );
    }
    throw new FormatError("it is a damaged or incomplete HDF5 file", "Copy or write it again");
  }
}
