import assert from "node:assert/strict";
import { diskCache } from "../../cli/cache.ts";
import { compile, Simulation } from "../../mod.ts";
import { TARGETS } from "../support/backends.ts";
import { assertRelative } from "../support/compare.ts";
import { assertNear, run, start } from "../support/run.ts";
import { ALPHA } from "./theory.ts";

// A probe, polarized at 45°, crosses a pump that does not oscillate.
const collision = (order = 13) => `
  param pump_height = 1e-4
  param probe_height = 1e-9
  param path = 8 um
  param error = 1e-5
  simulation vacuum { duration = path / c; order = ${order}; tolerance = error }
  grid { x = -10 um..10 um; cells = [240] }
  let strong = pump_height * E_S * exp(-((x - 4 um) / 1.2 um)^2)
  let weak = probe_height * E_S * exp(-((x + 4 um) / 1.2 um)^2) * cos(2 pi * x / 1 um)
  field pump: initial { E = [0, strong, 0]; B = [0, 0, -strong / c] }
  field light: initial { E = [0, weak, weak]; B = [0, -weak / c, weak / c] }
  process heisenberg_euler { photons = [4] }
  output signal = mesh(E_nl)
  output squares = integral([E_nl.y^2, E_nl.z^2] of grid) / (probe_height * E_S)^2 in um
  output energy = field_energy`;

/** A pump A delays the probe's two polarizations by 8 and 14 times α/45π ∫ A² c dt. In µm. */
const delays = (height) =>
  [8, 14].map((factor) => factor * ALPHA / (45 * Math.PI) * height ** 2 * 1.2 * Math.sqrt(Math.PI / 8));
/** ∫ (dE/dx)² dx of the probe, for a height of 1. */
const SLOPES = ((2 * Math.PI) ** 2 + 1 / 1.2 ** 2) * 1.2 * Math.sqrt(Math.PI / 8);

async function signalOf(source, options) {
  await using simulation = await start(source, options);
  await simulation.step(simulation.plan.steps);
  const { components } = await simulation.dump("signal");
  return components.flatMap(({ data, unitSI }) => Array.from(data, (value) => value * unitSI));
}

for (const { name, backend, precision, test } of TARGETS) {
  test(`a probe 1e5 times weaker than a pump of 1e-4 E_S is delayed as theory says, on ${name}`, async () => {
    const { values } = await run(collision(), { backend, precision });
    delays(1e-4).forEach((delay, k) => assertRelative(values.squares[k], delay ** 2 * SLOPES, 1e-4, "∫ E_nl²"));
  });

  test(`a single plane wave gives no signal, on ${name}`, async () => {
    const signal = await signalOf(collision(), { backend, precision, params: { pump_height: 0, probe_height: 0.1 } });
    // Both invariants vanish but for the rounding of E and B. Against a wave as strong, P would be 5e11 V/m.
    assertNear(Math.max(...signal.map(Math.abs)), 0, 5e11 * (precision === "f32" ? 1e-6 : 1e-14), "E_nl");
  });
}

for (const order of [13, "spectral"]) {
  Deno.test(`the chosen step meets the tolerance with order = ${order}, in weak fields and in strong`, async () => {
    for (const [height, path, errors] of [[1e-4, "4 um", [1e-3, 1e-6, 1e-9]], [0.1, "8 um", [1e-3, 1e-5]]]) {
      const at = (error) =>
        signalOf(collision(order), { params: { pump_height: height, probe_height: height, path, error } });
      // No independent value exists for a grid's own error, so the measure is a run a hundred times as accurate.
      const exact = await at(errors.at(-1) / 100);
      for (const error of errors) {
        const missed = Math.hypot(...(await at(error)).map((value, k) => value - exact[k])) / Math.hypot(...exact);
        assert.ok(missed < error, `an error of ${missed} for a tolerance of ${error}`);
      }
    }
  });
}

Deno.test("a spectral run resumes from a checkpoint to the bit", async () => {
  const program = await compile(collision("spectral"), { cache: diskCache });
  await using whole = await Simulation.create(program, { threads: 1 });
  await whole.step(15);
  await using resumed = await Simulation.restore(program, await whole.checkpoint(), { threads: 1 });
  assert.deepEqual((await resumed.run()).outputs, (await whole.run()).outputs);
});

Deno.test("field_energy is conserved while pulses overlap, and their polarization holds 1e-6 of it", async () => {
  const params = { pump_height: 0.1, probe_height: 0.1, path: "4 um", error: 1e-7 };
  const { values } = await run(collision("spectral"), { params });
  // ε0 ∫ E² dx of the pump, and of the probe's two halves.
  const start = 2 * 8.8541878128e-12 * (0.1 * 1.3232854741e18) ** 2 * 1.2e-6 * Math.sqrt(Math.PI / 2);
  assertRelative(values.energy, start, 1e-9, "energy");
});

Deno.test("signal_photons counts the delay of a wave, and signal_spectrum() puts half at each of ±k", async () => {
  // The wave runs along y, across a magnet: n − 1 = 7αB²/90π where E lies along B.
  await using simulation = await start(`
    let k = 2 pi / 1 um
    simulation vacuum { duration = 20 um/c }
    grid { x = 0..1 um; y = 0..1 um; cells = [3, 14] }
    field magnet: initial { B = [0, 0, 0.01 B_S] }
    field light: initial { E = [0, 0, 1e-7 E_S] * cos(k * y); B = [1e-7 B_S, 0, 0] * cos(k * y) }
    process heisenberg_euler { photons = [4] }
    let incoming = eps0 / 2 * (1e-7 E_S)^2 * (1 um)^2 / (hbar * c * k)
    output photons = signal_photons
    output phase = sqrt(photons / incoming) / (k * 20 um)
    output modes = signal_spectrum()`);
  const { outputs } = await simulation.run();
  // The wave's impedance changes too, which adds about 1/(kL)² = 6e-5.
  assertRelative(outputs.phase.value, 7 * ALPHA * 1e-4 / (90 * Math.PI), 1e-4, "n − 1");
  const { axes, components: [{ data, unitSI }] } = await simulation.dump("modes");
  assert.deepEqual(axes.map(({ name, count }) => [name, count]), [["kx", 3], ["ky", 14]]);
  for (const mode of [-1, 1]) assertRelative(data[14 + 7 + mode] * unitSI, outputs.photons.value / 2, 1e-9, "photons");
});

Deno.test("a run warns of fields that only add up to too much, and fails on a formula that is not finite", async () => {
  const { diagnostics } = await run(collision(), { params: { pump_height: 0.25, probe_height: 0.1, error: 1e-2 } });
  assert.deepEqual(diagnostics.map(({ code }) => code), ["strong-field"]);
  assert.match(diagnostics[0].message, /add up to 0\.3\d* E_S.*in step/);
  const faulty = "simulation vacuum { duration = 1 fs }\ngrid { x = 0..8 um; cells = [8] }\n" +
    "field light: initial { E = [0, 1 V/m * sqrt(abs(x / 1 um - 3) - 0.5), 0] }";
  await assert.rejects(run(faulty), /`light` is not finite at x = 3 um/);
});
