import assert from "node:assert/strict";
import { amplitudes } from "../../runtime/outputs/fourier.ts";
import { assertNear, start } from "../support/run.ts";

Deno.test("amplitudes() equals the defining sum for any lengths", () => {
  for (const counts of [[1], [2], [3], [16], [97], [6, 5], [4, 1, 7]]) {
    const size = counts.reduce((a, b) => a * b);
    const [re, im] = [1, 2].map((seed) => Float64Array.from({ length: size }, (_, k) => Math.sin(seed + k * k)));
    const indexOf = (k) =>
      counts.map((count, axis) => Math.floor(k / counts.slice(axis + 1).reduce((a, b) => a * b, 1)) % count);
    amplitudes({ re: re.slice(), im: im.slice() }, counts).forEach((found, k) => {
      let [real, imaginary] = [0, 0];
      for (let j = 0; j < size; j++) {
        const turns = counts.reduce(
          (sum, n, axis) => sum + (indexOf(k)[axis] - Math.floor(n / 2)) * indexOf(j)[axis] / n,
          0,
        );
        const [cos, sin] = [Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)];
        real += re[j] * cos - im[j] * sin;
        imaginary += re[j] * sin + im[j] * cos;
      }
      // Rounding in f64, of values near 1.
      assertNear(found, Math.hypot(real, imaginary) / size, 1e-13, `entry ${k} of ${counts}`);
    });
  }
});

Deno.test("a spectrum has A/2 at ±k for A cos(kx), and A at +k for A exp(ikx)", async () => {
  await using simulation = await start(`
    simulation pic { duration = 1 fs }
    grid { x = 1 um..4 um; y = 0..2 um; cells = [15, 8] }
    let phase = 2 pi * (4 * x / 3 um - y / 2 um)
    field wave: initial { E = [6 V/m * cos(phase), 0, 0] }
    output real = spectrum(E)
    output turning = spectrum(1 V/m * exp(i * phase) + 5 V/m * i)`);
  const peaks = async (name) => {
    const { kind, axes: [kx, ky], components } = await simulation.dump(name);
    assert.deepEqual([kind, kx.name, ky.name], ["spectrum", "kx", "ky"]);
    // In whole waves across the box, and to five decimals, which f32 leaves sound.
    const waves = ({ low, spacing }, k, width) =>
      Math.round(1e5 * (low + k * spacing) * width / (2 * Math.PI)) / 1e5 + 0;
    return components.flatMap(({ name, data, unitSI }) =>
      [...data].map((
        value,
        k,
      ) => [name, waves(kx, k >> 3, 3e-6), waves(ky, k % 8, 2e-6), Math.round(1e5 * value * unitSI) / 1e5])
    ).filter((peak) => peak[3] !== 0);
  };
  assert.deepEqual(await peaks("real"), [["x", -4, 1, 3], ["x", 4, -1, 3]]);
  assert.deepEqual(await peaks("turning"), [["", 0, 0, 5], ["", 4, -1, 1]]);
});
