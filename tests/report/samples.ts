// Results and dumps made from formulas, so that a test knows every number.
import { renderReport, ReportData } from "../../io/report/mod.ts";

export const MEV = 1.602176634e-13;
export const C = 299792458;
export const range = (count) => Array.from({ length: count }, (_, k) => k);

/** Points 1 um apart from 0, or 1 rad/um for a spectrum. Each formula gets a point's indices. */
export function mesh(name, counts, formulas, { step = 0, kind = "mesh", positions = {} } = {}) {
  const [, ny = 1, nz = 1] = counts;
  const components = Object.entries(formulas).map(([name, formula]) => {
    const data = new Float32Array(counts[0] * ny * nz);
    for (let i = 0, at = 0; i < counts[0]; i++) {
      for (let j = 0; j < ny; j++) for (let k = 0; k < nz; k++) data[at++] = formula(i, j, k);
    }
    return { name, data, unitSI: 1e9, position: positions[name] ?? counts.map(() => 0) };
  });
  const [prefix, spacing] = kind === "mesh" ? ["", 1e-6] : ["k", 1e6];
  const axes = counts.map((count, k) => ({ name: prefix + "xyz"[k], low: 0, spacing, count }));
  const taken = { name, step, time: step * 1e-15, timeStep: 1e-15 };
  return { ...taken, kind, dimension: [1, 1, -3, -1, 0], unit: "V/m", unitSize: 1, axes, components };
}

/** `state(id)` gives x and y in um, and px in MeV/c. */
export function species(name, count, state, { kind = "electron", gridAxes = 0, firstId = 0 } = {}) {
  const [x, y, px, zeros] = range(4).map(() => new Float64Array(count));
  const id = new BigUint64Array(count);
  for (let k = 0; k < count; k++) {
    const given = state(k);
    [id[k], x[k], y[k], px[k]] = [BigInt(firstId) + BigInt(k), given[0] * 1e-6, given[1] * 1e-6, given[2]];
  }
  return {
    species: name,
    kind,
    charge: kind === "photon" ? 0 : -1.602176634e-19,
    mass: kind === "photon" ? 0 : 9.1093837015e-31,
    count,
    gridAxes,
    id,
    position: [x, y, zeros],
    momentum: [px, zeros, zeros].map((data) => ({ data, unitSI: MEV / C })),
    weight: { data: new Float32Array(count).fill(1), unitSI: 1 },
    polarization: [zeros, zeros, zeros],
    chi: zeros,
    generation: new Int32Array(count),
    birthTime: zeros,
  };
}

export function particles(name, records, { step = 0, kind = "particles" } = {}) {
  return { name, kind, step, time: step * 1e-15, timeStep: 1e-15, species: records };
}

export function bins(name, unit, edges, scale = "linear") {
  const middle = (a, b) => scale === "log" ? Math.sqrt(a * b) : (a + b) / 2;
  return { name, unit, scale, edges, values: edges.slice(1).map((edge, k) => middle(edges[k], edge)) };
}

export function dataOf(dumps) {
  const data = new ReportData();
  for (const dump of dumps) data.add(dump);
  return data;
}

export function report({ outputs = {}, expectations = [], diagnostics = [], data = new ReportData(), ...heading }) {
  const results = {
    outputs,
    expectations,
    diagnostics,
    timing: { setup_s: 0, loop_s: 0, steps: 0, particle_steps: 0 },
  };
  return renderReport({ title: "sample.qed", source: "", facts: [], ...heading, results, data });
}

/** A report with a plot of every kind. */
export function gallery() {
  const times = range(11).map((k) => k * 1e-15);
  const over = (formula, unit = "") => ({ unit, times, series: range(11).map(formula), value: formula(10) });
  const energy = bins("energy", "J", range(31).map((k) => MEV * 10 ** (k / 10)), "log");
  const place = bins("x", "m", range(21).map((k) => k * 1e-6));
  const dump = { kind: "mesh", unit: "V/m", times, file: "wave/wave_10.h5" };
  const pulse = (i, j, step) => Math.exp(-(((i - 30 - 10 * step) / 20) ** 2) - ((j - 40) / 18) ** 2);
  const ring = (k, step) => [(1 + k / 900) * Math.cos(k * 2.4), (1 + k / 900) * Math.sin(k * 2.4) * (1 + step), k / 10];
  const orbit = (
    k,
    step,
  ) => [(k + 2) * Math.cos(step / 9 + k) * 0.99 ** step, (k + 2) * Math.sin(step / 9 + k) * 0.99 ** step, 3];
  return report({
    source: "# A comment\nparam a0 = 100\noutput growth = field_energy every 1 fs\n",
    facts: [["Backend", "WebAssembly, f32"], ["Seed", "1"]],
    outputs: {
      kinetic: { value: 2.5 * MEV, unit: "J", error: 0.125 * MEV },
      nothing: { value: null, unit: "m" },
      growth: over((k) => 10 ** (k - 10)),
      spin: over((k) => [Math.cos(k / 2), Math.sin(k / 2), 0.25]),
      amplitude: over((k) => ({ re: 3 * (k - 5), im: 4 * (k - 5) })),
      photons: { unit: "", axes: [energy], value: range(30).map((k) => 1e6 * 10 ** (-k / 6)) },
      shift: {
        unit: "",
        axes: [{ name: "field", unit: "T", scale: "linear", values: range(9) }],
        value: range(9).map((k) => k === 2 ? null : k * k - 20),
        error: range(9).map(() => 4),
      },
      profile: { ...over((step) => range(20).map((k) => 100 * step + k)), axes: [place] },
      phase: { unit: "", axes: [place, energy], value: range(20).map((i) => range(30).map((j) => 1000 + 100 * i + j)) },
      wave: dump,
    },
    data: dataOf([
      ...range(11).flatMap((step) => [
        mesh("wave", [160, 80], {
          x: () => 0,
          y: (i, j) => 5 * pulse(i, j, step) * Math.cos(i / 2),
          z: (i, j) => pulse(i, j, step),
        }, { step }),
        mesh("line", [64], { x: (i) => i + step, y: (i) => -i }, { step, positions: { x: [0.5] } }),
        particles("bunch", [
          species("beam", 900, (k) => ring(k, step / 10)),
          species("light", 100, (k) => [k / 100, 0, 1], { kind: "photon", firstId: 900 }),
        ], { step }),
      ]),
      mesh("cube", [8, 10, 12], { "": (i, j, k) => 1 + i + 10 * j + 100 * k }),
      mesh("modes", [64, 64], { "": (i, j) => 5 * Math.exp(-Math.hypot(i - 32, j - 32) / 3) }, { kind: "spectrum" }),
      mesh("psi", [16], { re: () => 3, im: () => -4 }),
      ...range(120).map((step) =>
        particles("orbits", [species("beam", 5, (k) => orbit(k, step), { firstId: 2n ** 60n })], {
          step,
          kind: "tracks",
        })
      ),
    ]),
    expectations: [
      {
        text: "kinetic = 2.4 MeV within 10 %",
        passed: true,
        value: 2.5,
        target: 2.4,
        tolerance: 0.24,
        relation: "=",
        unit: "MeV",
      },
      { text: "growth < 0.5", passed: false, value: 1, target: 0.5, tolerance: 0, relation: "<", unit: "" },
    ],
    diagnostics: [{
      severity: "warning",
      code: "coarse-step",
      message: "The step is long",
      help: "Shorten it",
      line: 2,
      column: 1,
      length: 5,
    }],
  });
}

/** Output `sum` is 100 times the first parameter's index, plus 10 times the second's, plus the third's. */
export function scan(counts) {
  const parameters = counts.map((count, k) => (
    {
      name: ["a0", "delay", "width"][k],
      unit: ["", "s", "m"][k],
      values: range(count).map((n) => (n + 1) * [10, 1e-15, 1e-6][k]),
    }
  ));
  const indices = counts.reduce((all, count) => all.flatMap((head) => range(count).map((n) => [...head, n])), [[]]);
  const rows = indices.map(([i, j = 0, k = 0]) => ({
    point: parameters.map(({ values }, axis) => values[[i, j, k][axis]]),
    values: [100 * i + 10 * j + k, null],
  }));
  const outputs = [{ name: "sum", unit: "" }, { name: "never", unit: "m" }];
  return { title: "scan.qed", source: "param a0 = 1", facts: [], parameters, outputs, rows };
}
