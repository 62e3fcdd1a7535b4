// The rules that tie a species' keys together.
import type { Atoms, Bunch, Grid, ParticleKind, Plasma, Species } from "../../model/mod.ts";
import { listing } from "../../suggest.ts";
import { leavesOf, type Term } from "../../term.ts";
import { CHARGE, MASS } from "../../units/dimension.ts";
import { SI } from "../../units/units.ts";
import type { CheckedBlock } from "../blocks.ts";
import type { Context } from "../context.ts";
import { Slip, slip } from "../value.ts";
import { readSides } from "./sides.ts";

const HEAVIEST_ELEMENT = 118;
const BUNCH_KEYS = ["particles", "number", "position"];
const PLASMA_KEYS = ["density", "per_cell", "placement"];
const STARTING_KEYS = ["momentum", "temperature", "spin", "stokes"];

/** The blocks of all species by name, in the model's order; none where a block is faulty. */
export type SpeciesBlocks = ReadonlyMap<string, CheckedBlock | undefined>;

function missing(block: CheckedBlock, key: string, message: string, help: string): Slip {
  return block.lacks(key) ? slip(block.head, "missing-key", message, help) : new Slip();
}

function readBunch(block: CheckedBlock): Bunch {
  const particles = block.get("particles", "number");
  if (!particles) {
    throw missing(block, "particles", "A bunch needs `particles`", "Add how many to simulate: `particles = 1000`");
  }
  return {
    kind: "bunch",
    particles,
    number: block.get("number", "number")?.value,
    position: block.get("position", "vector"),
  };
}

/** Follows `placement = other` to the species that has positions of its own. */
function placementOf(context: Context, name: string, all: SpeciesBlocks, visited: string[] = []): Plasma["placement"] {
  const block = all.get(name)!;
  const placement = block.get("placement", "choice");
  const [choice] = placement?.value ?? ["random"];
  if (choice === "regular") return choice;
  if (choice === "random") return [...all.keys()].indexOf(name);
  if (choice === name || visited.includes(choice)) {
    if (visited.some((other) => other < name)) throw new Slip();
    throw slip(
      placement!.span,
      "cycle",
      `\`${name}\` takes its positions from itself`,
      "Let one species be `random` or `regular`",
    );
  }
  const other = all.get(choice)!;
  if (other.lacks("density") && other.lacks("per_cell")) {
    throw slip(
      placement!.span,
      "wrong-species",
      `\`placement\` needs a plasma, but \`${choice}\` is none`,
      "Name a species with a `density`",
    );
  }
  const [ours, theirs] = [block, other].map((side) => side.get("per_cell", "number"));
  if (!ours || !theirs) throw new Slip();
  context.require(context.terms.apply("eq", ours.value, theirs.value), theirs.value, ours.span, {
    code: "conflicting-keys",
    message: `To share the positions of \`${choice}\`, \`per_cell\` must equal its {}`,
    help: "Give both the same `per_cell`",
  });
  return placementOf(context, choice, all, [...visited, name]);
}

function readPlasma(context: Context, block: CheckedBlock, all: SpeciesBlocks): Plasma {
  if (context.gridAxes === 0) {
    throw slip(
      block.head,
      "needs-grid",
      "A plasma needs a grid",
      "Add a `grid` block, or make this a bunch with `particles`",
    );
  }
  const density = block.get("density", "number");
  const perCell = block.get("per_cell", "number");
  if (!density) throw missing(block, "density", "A plasma needs `density`", "Add one such as `density = 1e18 cm^-3`");
  if (!perCell) {
    throw missing(
      block,
      "per_cell",
      "A plasma needs `per_cell`",
      "Add how many to simulate in a cell: `per_cell = 16`",
    );
  }
  return { kind: "plasma", density, perCell, placement: placementOf(context, block.syntax.name!.name, all) };
}

/** A file says all there is to say of its particles, but a script may polarize them. */
function checkBesideFile(block: CheckedBlock): void {
  const key = [...BUNCH_KEYS, ...PLASMA_KEYS, "momentum", "temperature"].find((key) => block.written.has(key));
  if (key) {
    const message = `\`${key}\` cannot stand beside \`file\`, which gives the particles as they are`;
    throw slip(block.written.get(key)!, "conflicting-keys", message, "Remove one of the two");
  }
  const polarization = block.get("spin", "vector") ?? block.get("stokes", "vector");
  if (polarization && leavesOf(polarization.value).some(({ op }) => op === "normal" || op === "uniform")) {
    const message = "Beside `file`, a polarization cannot draw random numbers";
    throw slip(polarization.span, "out-of-scope", message, "Give its mean, or put each particle's in the file");
  }
}

function readSource(context: Context, block: CheckedBlock, all: SpeciesBlocks): Species["source"] {
  const [bunch, plasma, starting] = [BUNCH_KEYS, PLASMA_KEYS, STARTING_KEYS].map((keys) =>
    keys.find((key) => block.written.has(key))
  );
  if (block.written.has("file")) return void checkBesideFile(block);
  if (bunch && plasma) {
    const message = `\`${bunch}\` belongs to a bunch, but \`${plasma}\` to a plasma`;
    const help = `A bunch takes ${listing(BUNCH_KEYS, "and")}; a plasma takes ${listing(PLASMA_KEYS, "and")}`;
    throw slip(block.written.get(bunch)!, "conflicting-keys", message, help);
  }
  if (bunch) return readBunch(block);
  if (plasma) return readPlasma(context, block, all);
  if (!starting) return undefined;
  const message = `\`${starting}\` describes particles at the start, but this species has none`;
  throw missing(block, "particles", message, "Add `particles` for a bunch, or `density` and `per_cell` for a plasma");
}

function chargeOf({ terms }: Context, block: CheckedBlock): Term {
  const elementary = (count: number): Term => terms.constant(count * SI.q_e, CHARGE);
  if (block.kind !== "ion") return elementary({ electron: -1, positron: 1 }[block.kind] ?? 0);
  const atomicNumber = block.get("Z", "number");
  const charge = block.get("charge", "number")?.value ??
    (atomicNumber && terms.apply("mul", atomicNumber.value, elementary(1)));
  if (charge) return charge;
  throw block.lacks("charge")
    ? missing(block, "Z", "An ion needs `Z` or `charge`", "Add its atomic number: `Z = 1`")
    : new Slip();
}

function readAtomicNumber(context: Context, block: CheckedBlock): Term | undefined {
  const { terms } = context;
  const setting = block.get("Z", "number");
  if (setting === undefined) return undefined;
  context.require(terms.apply("le", setting.value, terms.constant(HEAVIEST_ELEMENT)), setting.value, setting.span, {
    code: "out-of-range",
    message: `\`Z\` is an atomic number, so it can be ${HEAVIEST_ELEMENT} at most, but is {}`,
    help: "Give the number of protons, not the mass number: 82 for lead" +
      (block.kind === "ion" ? ". For a larger charge, use `charge`" : ""),
  });
  return setting.value;
}

export function readAtoms(context: Context, block: CheckedBlock): Atoms {
  const [atomicNumber, density] = [readAtomicNumber(context, block), block.get("density", "number")];
  if (!atomicNumber || !density) throw new Slip();
  return { name: block.syntax.name!.name, atomicNumber, density };
}

export function readSpecies(context: Context, block: CheckedBlock, all: SpeciesBlocks, grid?: Grid): Species {
  const kind = block.kind as ParticleKind;
  const source = readSource(context, block, all);
  if (kind === "photon" && block.written.has("momentum") && block.written.has("temperature")) {
    const message = "Photons have no mass, so a gas of them cannot drift with a `momentum`";
    const help = "Keep `temperature` for an isotropic gas, or `momentum` for a beam";
    throw slip(block.written.get("temperature")!, "conflicting-keys", message, help);
  }
  if (kind === "photon" && source && block.lacks("momentum") && block.lacks("temperature")) {
    throw slip(block.head, "missing-key", "Photons need a `momentum`", "Add one such as `momentum = [1 GeV/c, 0, 0]`");
  }
  if (kind === "ion" && block.written.has("spin") && !block.written.has("g_factor")) {
    throw missing(block, "g_factor", "An ion with a `spin` needs `g_factor`", "Add one: 5.5857 is a proton's");
  }
  const charge = chargeOf(context, block);
  if (block.written.has("g_factor") && context.valueOf(charge) === 0) {
    context.report.warn(block.written.get("g_factor")!, {
      code: "no-moment",
      message: "`g_factor` refers to the ion's own charge, which is 0, so its spin will not turn",
      help: "A neutral particle's magnetic moment is not modelled; give it a charge, or expect a fixed spin",
    });
  }
  if (block.written.has("boundary") && context.gridAxes === 0) {
    throw slip(
      block.written.get("boundary")!,
      "needs-grid",
      "Without a grid there is no boundary",
      "Remove it, or add a `grid` block",
    );
  }
  return {
    name: block.syntax.name!.name,
    place: context.report.place(block.head),
    kind,
    charge,
    mass: block.get("mass", "number")?.value ?? context.terms.constant(kind === "photon" ? 0 : SI.m_e, MASS),
    atomicNumber: readAtomicNumber(context, block),
    gFactor: block.get("g_factor", "number")?.value,
    source,
    file: block.get("file", "text"),
    momentum: block.get("momentum", "vector"),
    temperature: block.get("temperature", "number"),
    polarization: block.get(kind === "photon" ? "stokes" : "spin", "vector"),
    sides: readSides(block, grid),
    test: block.get("test", "flag")?.value ?? false,
    mobile: block.get("mobile", "flag")?.value ?? true,
  };
}
