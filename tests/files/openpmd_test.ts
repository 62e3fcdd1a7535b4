// What a run writes, as independent readers see it, and as a later run loads it.
import assert from "node:assert/strict";
import { python, testWithPython } from "../io/python.ts";
import { C, M_E, Q_E } from "../io/samples.ts";
import { workspace } from "../support/cli.ts";
import { assertNear } from "../support/run.ts";
import { assertExit, sauter } from "./command.ts";

/** Of an amplitude: a few roundings in f32, of a phase up to 2π and of the value. */
const F32 = 2e-6;

function assertAllNear(actual, expected, size, what) {
  assert.equal(actual.length, expected.length, what);
  expected.forEach((value, k) => assertNear(actual[k], value, F32 * size, `${what}[${k}]`));
}

const MIXED = `
simulation pic { duration = 0.2 fs; step = 0.1 fs }
grid { x = -2 um..2 um; y = 1 um..4 um; cells = [8, 6] }
field wave: initial {
  E = [0, 3e9 V/m * sin(2 pi * x / 4 um), 0]
  B = [0, 0, 5 T * cos(2 pi * x / 4 um) * cos(2 pi * y / 3 um)]
}
species beam: electron {
  particles = 3; number = 3e6 / (1 m); test = true
  position = [-1.5 um, 2 um, -7 um]; momentum = [100 mc, -20 mc, 3 mc]; spin = [0.6, 0, -0.8]
}
species light: photon { particles = 2; position = [0, 2 um, 0]; momentum = [2 MeV/c, 0, 0]; stokes = [0.1, 0.2, 0.3] }
species none: positron {}
output electric = mesh(E) every 0.2 fs
output magnetic = mesh(B.z) in kT every 0.2 fs
output electrons = particles(beam) every 0.2 fs
output photons = particles(light) every 0.2 fs
output nothing = particles(none) every 0.2 fs
`;

testWithPython("h5py and yt read field-only, particle-only and empty-species files in SI", async () => {
  using place = workspace({ "mixed.qed": MIXED });
  const run = await sauter("run", place.path("mixed.qed"), "--out", place.path("out"), "--json");
  assertExit(run, 0);
  const { outputs } = run.json;
  const firsts = Object.values(outputs).map(({ files }) => files[0]);
  const [electric, magnetic, electrons, photons, nothing, last] = await python(
    "read_openpmd.py",
    ...firsts,
    outputs.photons.file,
  );

  // Each value is compared with the script's formula at the point that the file's own staggering gives.
  const wave = (x) => 2 * Math.PI * x / 4e-6;
  const sampled = ([xs, ys], formula) => xs.flatMap((x) => ys.map((y) => formula(x, y)));
  const E = electric.h5py.meshes.electric;
  assert.equal(electric.h5py.particles, undefined);
  assert.deepEqual([E.axes, E.dimension], [["x", "y"], [1, 1, -3, -1, 0, 0, 0]]);
  assertAllNear(E.points.y.map(([first]) => first), [-2e-6, 1.25e-6], 1e-6, "the first point of E.y on a Yee grid");
  const Ey = sampled(E.points.y, (x) => 3e9 * Math.sin(wave(x)));
  assertAllNear(E.values.y.flat(), Ey, 3e9, "E.y");
  assertAllNear(electric.yt.values.electric_y, Ey, 3e9, "E.y in yt");
  assertAllNear(
    [...electric.yt.low.slice(0, 2), ...electric.yt.high.slice(0, 2)],
    [-2e-6, 1e-6, 2e-6, 4e-6],
    1e-6,
    "yt's domain",
  );
  const B = magnetic.h5py.meshes.magnetic;
  const Bz = sampled(B.points[""], (x, y) => 5 * Math.cos(wave(x)) * Math.cos(2 * Math.PI * y / 3e-6));
  assertAllNear(B.values[""].flat(), Bz, 5, "B.z");
  assertAllNear(magnetic.yt.values.magnetic, Bz, 5, "B.z in yt");
  assert.equal(magnetic.yt.units.magnetic, "kg/(A*s**2)");

  const { beam } = electrons.h5py.particles;
  const expected = {
    position: { x: -1.5e-6, y: 2e-6, z: -7e-6 },
    momentum: { x: 100 * M_E * C, y: -20 * M_E * C, z: 3 * M_E * C },
    spin: { x: 0.6, y: 0, z: -0.8 },
    weighting: { "": 1e6 },
    charge: { "": -Q_E },
    mass: { "": M_E },
    generation: { "": 0 },
  };
  for (const [record, parts] of Object.entries(expected)) {
    const size = Math.hypot(...Object.values(parts));
    for (const [part, value] of Object.entries(parts)) {
      const name = `particle_${record}${part && `_${part}`}`;
      assertAllNear(beam[record].values[part], [value, value, value], size, name);
      assertAllNear(electrons.yt.values[name], [value, value, value], size, `${name} in yt`);
    }
  }
  assert.deepEqual(["position", "momentum", "charge", "mass"].map((name) => beam[name].dimension.slice(0, 4)), [
    [1, 0, 0, 0],
    [1, 1, -1, 0],
    [0, 0, 1, 1],
    [0, 1, 0, 0],
  ]);
  assert.ok(beam.chi.values[""].every((chi) => chi > 0));

  const { light } = photons.h5py.particles;
  assertAllNear(Object.values(light.stokes.values).map(([first]) => first), [0.1, 0.2, 0.3], 1, "Stokes parameters");
  assertAllNear(photons.yt.values.particle_momentum_x, [2e6 * Q_E / C, 2e6 * Q_E / C], 2e6 * Q_E / C, "photons in yt");
  assert.equal(new Set([...beam.id.values[""], ...light.id.values[""]]).size, 5);
  assert.equal(last.h5py.step, 2);
  assertAllNear([last.h5py.time, last.h5py.dt, last.yt.time], [2e-16, 1e-16, 2e-16], 1e-16, "times");
  assertAllNear(last.yt.values.particle_position_x, [C * 2e-16, C * 2e-16], 1e-6, "how far light went");

  assert.deepEqual(nothing.h5py.particles.none.momentum.values, { x: [], y: [], z: [] });
  assert.deepEqual(nothing.yt.values.particle_momentum_x, []);
});

const loading = (file) => `
simulation pic { duration = 1 fs; step = 1 fs }
species beam: electron { file = "${file}" }
output Ω = particles(beam) every 1 fs
output number = count(beam) every 1 fs
output place = mean(position of beam) in um every 1 fs
output motion = mean(momentum of beam) in MeV/c every 1 fs
output turn = mean(spin of beam) every 1 fs
output marks = [max(id of beam), max(generation of beam), min(birth_time of beam) / 1 fs] every 1 fs
`;

Deno.test("a species goes from a spreadsheet's CSV, through openPMD, into another run with every attribute", async () => {
  const table = "Strahl für Montag\r\nX (µm);Y (µm);PX (MeV/c);Weight;SZ;ID;Generation;Birth time (fs)\r\n" +
    "1,5;-2;100;1;0,5;7;0;0\r\n-2,5;4;200,4;3;-1;9;2;-2,5\r\n";
  using place = workspace({
    "scripts/first.qed": loading("data/beam.csv"),
    "scripts/data/beam.csv": Uint8Array.from(table, (letter) => letter.charCodeAt(0)),
    "scripts/second.qed": loading("../first/Omega/Omega_00000000.h5"),
  });
  for (const name of ["first", "second"]) {
    const run = await sauter("run", place.path(`scripts/${name}.qed`), "--out", place.path(name), "--json");
    assertExit(run, 0, /^$/);
    const expected = {
      number: [4],
      place: [-1.5, 2.5, 0],
      motion: [175.3, 0, 0],
      turn: [0, 0, -0.625],
      marks: [9, 2, -2.5],
    };
    for (const [output, values] of Object.entries(expected)) {
      assertAllNear(
        [run.json.outputs[output].series[0]].flat(),
        values,
        Math.hypot(...values),
        `${output} in the ${name} run`,
      );
    }
  }
  assert.match((await sauter("check", place.path("scripts/second.qed"))).stdout, /2 in beam/);
});

Deno.test("a file that cannot be loaded is shown at the script's `file`, and leaves no folder", async () => {
  for (
    const [files, message] of [
      [{}, /beam.csv`: there is no such file/],
      [{ "beam.csv/inner": "" }, /it is a folder/],
      [{ "beam.csv": "PK\x03\x04\0\0" }, /neither text nor HDF5/],
      [{ "beam.csv": "x,y\n1,two\n" }, /in line 2, `y` is `two`/],
    ]
  ) {
    using place = workspace({ "load.qed": loading("beam.csv"), ...files });
    const run = await sauter("run", place.path("load.qed"), "--out", place.path("out"), "--json");
    assertExit(run, 2, message);
    assert.equal(run.json.diagnostics[0].line, 3);
    assert.throws(() => Deno.statSync(place.path("out")), Deno.errors.NotFound);
  }
});

testWithPython("a mesh names its solver, sides and smoothing, and lies where the window is", async () => {
  using place = workspace({
    "window.qed": `
      simulation pic { duration = 3.5 um/c; solver = cowan; smoothing = 2 }
      grid { x = 0..4 um; y = 0..3 um; cells = [4, 3]; boundary = [absorbing, reflecting]; window_speed = c }
      output along = mesh(x)`,
  });
  const run = await sauter("run", place.path("window.qed"), "--out", place.path("out"), "--json");
  const [{ h5py: { meshes: { along } } }] = await python("read_openpmd.py", run.json.outputs.along.file);
  assertAllNear(Object.values(along.points)[0][0], [3e-6, 4e-6, 5e-6, 6e-6], 1e-6, "the nodes");
  assert.deepEqual(along.method, {
    fieldSolver: "CK",
    fieldBoundary: ["open", "open", "reflecting", "reflecting"],
    particleBoundary: ["absorbing", "absorbing", "reflecting", "reflecting"],
    currentSmoothing: "Binomial",
    currentSmoothingParameters: "period=1;numPasses=2;compensator=false",
    chargeCorrection: "none",
  });
});
