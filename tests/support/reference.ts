// The numbers of tests/reference/pic.json, and its cases as scripts.
import assert from "node:assert/strict";
import { assertNear } from "./run.ts";

export const REFERENCE = JSON.parse(Deno.readTextFileSync(new URL("../reference/pic.json", import.meta.url)));

/** A table of functions: its tolerances, and each row as an object. */
export function functionTable(name) {
  const { columns, rows, tolerance } = REFERENCE.functions[name];
  return { tolerance, rows: rows.map((row) => Object.fromEntries(row.map((value, k) => [columns[k], value]))) };
}

const PROCESSES = {
  "compton": "compton { photons = photons }",
  "pairs": "breit_wheeler { electrons = electrons; positrons = positrons }",
  "LL": "radiation_reaction { model = classical }",
  "quantum-LL": "radiation_reaction { model = quantum }",
  "radiative-BMT": "radiative_polarization {}",
  "birefringence": "birefringence {}",
  "bremsstrahlung": "bremsstrahlung { photons = photons; min_energy = least }",
};

export const CASES = REFERENCE.cases;

const QUANTITIES = {
  energy: "energy / mc2",
  helicity: "helicity",
  lightfront: "(energy / mc2 + momentum.x / mc)",
  Sside: "dot(spin, cross([0, 0, 1], momentum)) / norm(momentum)",
  ...Object.fromEntries([..."xyz"].map((axis) => [`p${axis}`, `momentum.${axis} / mc`])),
  ...Object.fromEntries([..."xyz"].map((axis) => [`S${axis}`, `spin.${axis}`])),
  ...Object.fromEntries([..."123"].map((index) => [`xi${index}`, `xi${index}`])),
};

/** The formula for `group[filters].statistic`. */
function formulaOf(observable, kind) {
  const [, group, filters, statistic, quantity] = /^(\w+)(?:\[(.*)\])?\.([a-z]+)_?(.*)$/.exec(observable);
  const set = group === `${kind}s` ? `[primaries, ${group}]` : group;
  const conditions = filters?.split(",").map((filter) => filter.replace(/^\w+/, (name) => `${QUANTITIES[name]} `));
  const selection = conditions ? `${set} where ${conditions.join(" and ")}` : set;
  if (statistic === "count") return `count(${selection}) / samples`;
  const taken = `(${QUANTITIES[quantity]} of ${selection})`;
  return statistic === "total" ? `sum${taken} / samples` : statistic + taken;
}

function fieldsOf({ E, B, rotatingE, pulse }) {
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

function slabOf({ Z, A, density_g_cm3, thickness_cm, kcut }) {
  return [
    `let least = ${kcut} mc2`,
    `species slab: atom { Z = ${Z}; density = ${density_g_cm3} g/cm^3 / ${A} m_u * (x < ${thickness_cm} cm) }`,
  ];
}

/** Time for the slowest electron that still radiates, with γ = 2, to leave a slab. */
function timingOf({ slab }) {
  const crossing = 2e4 * Math.PI * slab?.thickness_cm;
  return { T: 1.2 * crossing, dt: crossing / 100 };
}

function pathLimitsOf({ largest_along_the_way: { tolerance, ...limits } = {} }) {
  return Object.entries(limits).map(([name, value]) => ({ name, value, share: parseFloat(tolerance) / 100 }));
}

/** A case as a script. Its params are `samples`, the number of particles, and `dt`, the step in 1/ω. */
export function caseScript(setup) {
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

/** Checks the results of a case's script. The tolerances are mostly statistical, so they grow as 1/√samples. */
export function assertCaseHolds(setup, { outputs, diagnostics }, samples = setup.N) {
  assert.deepEqual(diagnostics, []);
  Object.entries(setup.expect).forEach(([observable, { value, tolerance }], k) =>
    assertNear(outputs[`observable${k}`].value, value, tolerance * Math.sqrt(setup.N / samples), observable)
  );
  for (const { name, value, share } of pathLimitsOf(setup)) {
    assertNear(Math.max(...outputs[name].series), value, share * value, `largest ${name}`);
  }
}
