// Random well-typed scripts, against an evaluation that shares no code with Sauter.
// SAUTER_FUZZ_RUNS makes a round for each 2500, on every backend, and SAUTER_FUZZ_SEED draws other scripts.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { bindParams } from "../../runtime/params.ts";
import { surveyField } from "../../runtime/worldline/survey.ts";
import { outputsOf } from "../dsl/support.ts";
import { TARGETS } from "../support/backends.ts";
import { run } from "../support/run.ts";
import { EPSILON } from "../support/scripts.ts";
import { arithmetic } from "./bounded.ts";
import { Generator, PURE, unitOf } from "./formulas.ts";

const RUNS = Deno.env.get("SAUTER_FUZZ_RUNS");
const FIRST_SEED = Number(Deno.env.get("SAUTER_FUZZ_SEED") ?? 1);
const SEEDS = Array.from({ length: Math.ceil((RUNS ?? 1) / 2500) }, (_, round) => 1000 * FIRST_SEED + 10 * round);
/** In a compiled script, and in one for the host. */
const FORMULAS = { kernels: 24, host: 250 };
/** The kernels' elementary functions err by a few roundings, and WGSL allows a division 2.5. */
const ROUNDINGS = 4;

const AXES = { x: { low: -1.3, size: 0.7, cells: 4 }, y: { low: -0.45, size: 0.8, cells: 4 } };
const range = ({ low, size, cells }, shift = 0) => `${low + shift * size} um..${low + (cells + shift) * size} um`;
const GRID = `grid { x = ${range(AXES.x)}; y = ${range(AXES.y)}; cells = [4, 4] }`;

/** `place` is where in its cell each member of the set lies. */
const CORES = {
  pic: {
    setup: `simulation pic { duration = 1 as }
      species dots: electron { density = 1e10 cm^-3; per_cell = 1; placement = regular; mobile = false }`,
    sets: [{ set: "dots", place: 0.5 }, { set: "grid", place: 0 }],
  },
  dirac: {
    setup: "simulation dirac { duration = 1e-3 t_C }\nspecies one: electron { envelope = 1; spinor = [1, 0] }",
    sets: [{ set: "grid", place: 0 }],
  },
  vacuum: { setup: "simulation vacuum { duration = 1 as; order = 2 }", sets: [{ set: "grid", place: 0 }] },
};

/** A coordinate is a sum of a corner, cells and an offset, each of a few um. */
const coordinate = (m, value) => ({ value, error: m.rounded(4).error });

function pointsOf(m, place) {
  const along = ({ low, size, cells }) =>
    Array.from({ length: cells }, (_, k) => coordinate(m, low + (k + place) * size));
  return along(AXES.x).flatMap((x) => along(AXES.y).map((y) => ({ x, y })));
}

const mean = (m, values) => m.div(values.reduce(m.add), m.exact(values.length));
const STATISTICS = {
  mean,
  min: (m, values) => values.reduce(m.min),
  max: (m, values) => values.reduce(m.max),
  // A spread moves by no more than the largest change of a value. Its own sums round as a mean's do.
  std: (m, values) => {
    const centre = mean(m, values);
    const value = Math.hypot(...values.map(({ value }) => value - centre.value)) / Math.sqrt(values.length);
    return m.rounded(value, 2 * centre.error + 4 * Math.max(...values.map(({ error }) => error)));
  },
};

/** Its text, and the numbers that it should give. Three in four show the formula at each point. */
function drawOutput(generator, sets) {
  const dimension = generator.dimension();
  const formula = generator.real(dimension, 3);
  const { set, place } = generator.pick(sets);
  const statistic = generator.pick(Object.keys(STATISTICS));
  if (generator.random() < 0.75) {
    const bins = Object.entries(AXES).map(([name, axis]) =>
      `bins(${name}, ${range(axis, place - 0.5)}, ${axis.cells})`
    );
    return {
      text: `${statistic.replace("std", "mean")}(${formula.text} of ${set} by [${bins}]) in ${unitOf(dimension)}`,
      expected: (m) => pointsOf(m, place).map((point) => formula.at(m, point)),
    };
  }
  const condition = generator.truth(1);
  return {
    text: `${statistic}(${formula.text} of ${set} where ${condition.text}) in ${unitOf(dimension)}`,
    expected(m) {
      const points = pointsOf(m, place).filter((point) => condition.at(m, point).value !== 0);
      const isKnown = points.length > 0 && points.every((point) => condition.at(m, point).value === 1);
      return [isKnown ? STATISTICS[statistic](m, points.map((point) => formula.at(m, point))) : m.UNKNOWN];
    },
  };
}

function scriptOf(setup, { declarations }, outputs) {
  return [setup, ...declarations, ...outputs.map(({ text }, k) => `output o${k} = ${text}`)].join("\n");
}

/** Each number must lie within the bound that its own formula puts on its rounding. */
function assertAgreement(outputs, valueOf, precision, seed) {
  const m = arithmetic(ROUNDINGS * EPSILON[precision]);
  const cases = outputs.flatMap(({ text, expected }, k) => {
    const got = [valueOf(`o${k}`)].flat(2);
    return expected(m).map((own, at) => ({ seed, output: `o${k} = ${text}`, at, got: got[at], ...own }));
  });
  const known = cases.filter(({ value }) => !Number.isNaN(value));
  assert.ok(known.length > 0.6 * cases.length, `only ${known.length} of ${cases.length} numbers have a known value`);
  const misses = known.filter(({ got, value, error }) => got === null || !(Math.abs(got - value) <= error));
  assert.deepEqual([...new Map(misses.map((miss) => [miss.output, miss])).values()], []);
}

Deno.test("the host agrees on random formulas", () => {
  for (const seed of SEEDS) {
    const generator = new Generator(seed);
    const outputs = Array.from({ length: FORMULAS.host }, () => {
      const dimension = generator.dimension();
      const { text, at } = generator.real(dimension, 3);
      return {
        text: `${text} in ${unitOf(dimension)}`,
        expected: (m) => [at(m, { x: m.rounded(0.83), y: m.rounded(-1.7) })],
      };
    });
    const setup = "simulation pic { duration = 1 fs }\nparam x = 0.83 um; param y = -1.7 um";
    const results = outputsOf(scriptOf(setup, generator, outputs));
    assertAgreement(outputs, (name) => results[name].value, "f64", seed);
  }
});

Object.entries(CORES).forEach(([core, { setup, sets }], index) => {
  for (const { name, backend, precision, test } of RUNS ? TARGETS : [TARGETS[index]]) {
    test(`${core} agrees on random formulas on ${name}`, async () => {
      for (const seed of SEEDS.map((seed) => seed + 1 + index)) {
        const generator = new Generator(seed);
        const outputs = Array.from({ length: FORMULAS.kernels }, () => drawOutput(generator, sets));
        const { values } = await run(scriptOf(`${setup}\n${GRID}`, generator, outputs), { backend, precision });
        assertAgreement(outputs, (name) => values[name], precision, seed);
      }
    });
  }
});

/** Its x and y are in l_C where the formula has um, and its field is along z. */
function drawPotential(seed) {
  const generator = new Generator(seed);
  const { text, at } = generator.real(PURE, 3);
  const rename = (text) => text.replace(/(?<!\.)\b[xy]\b/g, (name) => name.toUpperCase());
  const source = `simulation worldline { loops = 256; points = 16 }
    let X = x * 1 um / l_C; let Y = y * 1 um / l_C
    ${generator.declarations.map(rename).join("\n")}
    field f: potential { A = [0, 0.1 B_S * l_C * (x / l_C + atan(${rename(text)})), 0] }
    output o = lagrangian([0.83, -1.7, 0] * l_C)`;
  const m = arithmetic(EPSILON.f64);
  const potential = (x) => 0.1 * (x + Math.atan(at(m, { x: m.rounded(x), y: m.rounded(-1.7) }).value));
  const [coarse, fine] = [1e-5, 5e-6].map((h) => (potential(0.83 + h) - potential(0.83 - h)) / (2 * h));
  return { source, field: Math.abs(coarse - fine) < 1e-7 ? fine : undefined };
}

Deno.test("worldline's field is the curl of a random potential", () => {
  const potentials = SEEDS.flatMap((seed) => Array.from({ length: 10 }, (_, k) => drawPotential(seed + k)));
  const smooth = potentials.filter(({ field }) => field !== undefined);
  assert.ok(smooth.length >= potentials.length / 2);
  for (const { source, field } of smooth) {
    const { program } = draftProgram(analyse(source), undefined, []);
    const found = surveyField(program.worldline, bindParams(program), [0.83, -1.7, 0]).field[2];
    // A central difference errs by a third of its distance from one of twice the step, and by 1e-9 of rounding.
    assert.ok(Math.abs(found - field) < 1e-7, `${found} in place of ${field} for\n${source}`);
  }
});

for (const { name, backend, precision, test } of RUNS ? TARGETS : []) {
  test(`worldline compiles a random potential and draws loops on ${name}`, async () => {
    for (const { source } of SEEDS.map(drawPotential)) {
      // Loops reach far, to where a random potential need not be finite.
      const outcome = await run(source, { backend, precision }).catch((error) => error);
      if (outcome instanceof Error) assert.match(outcome.diagnostics?.[0].code ?? outcome.stack, /^non-finite/, source);
      else assert.equal(outcome.timing.loops, 256, source);
    }
  });
}

Deno.test("a pure number to a power that is not finite is still pure", () => {
  const script = "simulation pic { duration = 1 fs }\nparam p = 0.5\noutput o = 1 + p^exp(1000)";
  assert.deepEqual(outputsOf(script).o, { value: 1, unit: "" });
});
