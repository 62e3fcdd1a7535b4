// The cases of tests/reference/pic.json, as scripts. Its `conventions` explain the fields.
import REFERENCE from "../../tests/reference/pic.json" with { type: "json" };

interface Field {
  readonly E?: readonly number[];
  readonly B?: readonly number[];
  readonly rotatingE?: number;
  readonly pulse?: Readonly<Partial<Record<"ay" | "ay2" | "phase2" | "az" | "centre" | "width", number>>>;
}

type Slab = Readonly<Record<"Z" | "A" | "density_g_cm3" | "thickness_cm" | "kcut", number>>;

export interface Setup {
  readonly kind: string;
  readonly p: readonly number[];
  readonly s: readonly number[];
  readonly field?: Field;
  readonly slab?: Slab;
  readonly T?: number;
  readonly dt?: number;
  readonly N: number;
  readonly processes: readonly string[];
  readonly anomaly?: string;
  readonly method: string;
  readonly expect: Readonly<Record<string, { readonly value: number; readonly tolerance: number }>>;
  readonly largest_along_the_way?: Readonly<Record<string, number | string>>;
}

interface PathLimit {
  readonly name: string;
  readonly value: number;
  readonly share: number;
}

export const CASES: Readonly<Record<string, Setup>> = REFERENCE.cases;

const PROCESSES: Record<string, string> = {
  "compton": "compton { photons = photons }",
  "pairs": "breit_wheeler { electrons = electrons; positrons = positrons }",
  "LL": "radiation_reaction { model = classical }",
  "quantum-LL": "radiation_reaction { model = quantum }",
  "radiative-BMT": "radiative_polarization {}",
  "birefringence": "birefringence {}",
  "bremsstrahlung": "bremsstrahlung { photons = photons; min_energy = least }",
};

const QUANTITIES: Record<string, string> = {
  energy: "energy / mc2",
  helicity: "helicity",
  lightfront: "(energy / mc2 + momentum.x / mc)",
  Sside: "dot(spin, cross([0, 0, 1], momentum)) / norm(momentum)",
  ...Object.fromEntries([..."xyz"].map((axis) => [`p${axis}`, `momentum.${axis} / mc`])),
  ...Object.fromEntries([..."xyz"].map((axis) => [`S${axis}`, `spin.${axis}`])),
  ...Object.fromEntries([..."123"].map((index) => [`xi${index}`, `xi${index}`])),
};

/** The formula for `group[filters].statistic`. */
function formulaOf(observable: string, kind: string): string {
  const [, group, filters, statistic, quantity] = /^(\w+)(?:\[(.*)\])?\.([a-z]+)_?(.*)$/.exec(observable)!;
  const set = group === `${kind}s` ? `[primaries, ${group}]` : group;
  const conditions = filters?.split(",").map((filter) => filter.replace(/^\w+/, (name) => `${QUANTITIES[name]} `));
  const selection = conditions ? `${set} where ${conditions.join(" and ")}` : set;
  if (statistic === "count") return `count(${selection}) / samples`;
  const taken = `(${QUANTITIES[quantity]} of ${selection})`;
  return statistic === "total" ? `sum${taken} / samples` : statistic + taken;
}

function fieldsOf({ E, B, rotatingE, pulse }: Field): string[] {
  const fields = [E && `E = [${E}] * unit`, B && `B = [${B}] * unit / c`];
  if (rotatingE) fields.push(`E = ${rotatingE} * unit * [0, cos(ω * t), sin(ω * t)]`);
  if (pulse) {
    const { ay = 0, ay2 = 0, phase2 = 0, az = 0, centre, width } = pulse;
    const envelope = `unit * exp(-((φ - ${centre}) / ${width})^2)`;
    const [y, z] = [`(${ay} * cos(φ) + ${ay2} * cos(2 * φ + ${phase2}))`, `${az} * sin(φ)`];
    fields.push(`E = ${envelope} * [0, ${y}, ${z}]; B = ${envelope} / c * [0, ${z}, -${y}]`);
  }
  return fields.filter(Boolean).map((settings, k) => `field field${k}: prescribed { ${settings} }`);
}

function slabOf({ Z, A, density_g_cm3, thickness_cm, kcut }: Slab): string[] {
  return [
    `let least = ${kcut} mc2`,
    `species slab: atom { Z = ${Z}; density = ${density_g_cm3} g/cm^3 / ${A} m_u * (x < ${thickness_cm} cm) }`,
  ];
}

/** Time for the slowest electron that still radiates, with γ = 2, to leave a slab. */
function timingOf({ slab }: Setup): { T: number; dt: number } {
  const crossing = 2e4 * Math.PI * (slab?.thickness_cm ?? NaN);
  return { T: 1.2 * crossing, dt: crossing / 100 };
}

export function pathLimitsOf({ largest_along_the_way: given = {} }: Setup): PathLimit[] {
  const { tolerance, ...limits } = given;
  const share = parseFloat(String(tolerance)) / 100;
  return Object.entries(limits).map(([name, value]) => ({ name, value: Number(value), share }));
}

/** A case as a script. Its params are `samples`, the number of particles, and `dt`, the step in 1/ω. */
export function caseScript(setup: Setup): string {
  const { kind, p, s, field = {}, slab, T, dt, N, processes, anomaly, expect } = { ...timingOf(setup), ...setup };
  const products = [
    ...processes.includes("compton") || slab ? ["photon"] : [],
    ...processes.includes("pairs") ? ["electron", "positron"] : [],
  ];
  return [
    `param samples = ${N}`,
    `param dt = ${dt}`,
    "let ω = 2 pi * c / 1 um",
    "let unit = unit_field(1 um)",
    ...field.pulse ? ["let φ = ω * (t + x / c)"] : [],
    `simulation pic { duration = ${T} / ω; step = dt / ω${anomaly === "constant" ? "; anomaly = constant" : ""} }`,
    ...fieldsOf(field),
    ...slab ? slabOf(slab) : [],
    `species primaries: ${kind} {`,
    `  particles = samples; momentum = [${p}] * mc; ${kind === "photon" ? "stokes" : "spin"} = [${s}]`,
    "}",
    ...products.map((product) => `species ${product}s: ${product} {}`),
    ...processes.map((name) => `process ${PROCESSES[name]}`),
    ...Object.keys(expect).map((observable, k) => `output observable${k} = ${formulaOf(observable, kind)}`),
    ...pathLimitsOf(setup).map(({ name }) =>
      `output ${name} = max(abs(${QUANTITIES[name.replace("abs_", "")]}) of primaries) every dt / ω`
    ),
  ].join("\n");
}
