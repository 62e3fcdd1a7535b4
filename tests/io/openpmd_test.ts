import assert from "node:assert/strict";
import { readOpenPmdParticles } from "../../io/openpmd/read.ts";
import { encodeIteration } from "../../io/openpmd/write.ts";
import { workspace } from "../support/cli.ts";
import { python, testWithPython } from "./python.ts";
import { ELECTRONS, PHOTONS, plain } from "./samples.ts";

const SERIES = { name: "all", pattern: "all_%T.h5", author: "Zoë", softwareVersion: "1" };
const TAKEN = { name: "all", step: 3, time: 3e-15, timeStep: 1e-15 };

/** A species of two particles, whose numbers differ with `n`. */
function records(request, n = 1) {
  const vector = (size) => [1, 2, 3].map((axis) => Float64Array.of(axis * size * n, -axis * size));
  return {
    ...request,
    count: 2,
    id: BigUint64Array.of(BigInt(n), 2n ** 63n + BigInt(n)),
    position: vector(1e-6),
    momentum: vector(100).map((data) => ({ data: new Float32Array(data), unitSI: 1e-22 })),
    weight: { data: Float32Array.of(1, 3), unitSI: 1e40 },
    polarization: vector(0.0625),
    chi: Float32Array.of(0.5, 1),
    generation: Int32Array.of(0, n),
    birthTime: Float64Array.of(0, 1e-15),
  };
}

function tableOf({ count, id, position, momentum, polarization, generation, birthTime }) {
  const inSI = momentum.map(({ data }) => [...data].map((value) => value * 1e-22));
  return plain({ count, id, position, momentum: inSI, weight: [1e40, 3e40], polarization, generation, birthTime });
}

function encode(...species) {
  return encodeIteration({ kind: "particles", ...TAKEN, species }, SERIES);
}

function read(bytes, request) {
  const warnings = [];
  return { table: plain(readOpenPmdParticles(bytes, request, (message) => warnings.push(message))), warnings };
}

Deno.test("each species of a file reads back with every attribute, whatever its name", () => {
  const requests = [ELECTRONS, { ...ELECTRONS, species: "Beam" }, { ...PHOTONS, species: "γ" }, {
    ...PHOTONS,
    species: "gamma",
  }];
  const species = requests.map((request, k) => records(request, k + 1));
  const bytes = encode(...species);
  requests.forEach((request, k) =>
    assert.deepEqual(read(bytes, request), { table: tableOf(species[k]), warnings: [] })
  );
  assert.throws(() => read(bytes, { ...ELECTRONS, species: "other" }), /holds the species .*`beam`.* but no `other`/);
});

Deno.test("a lone species loads under any name, but not with another mass", () => {
  const bytes = encode(records(ELECTRONS));
  assert.equal(read(bytes, { ...ELECTRONS, species: "other" }).table.count, 2);
  assert.throws(() => read(bytes, PHOTONS), /a mass of 9.1094e-31 kg, but those of `light` have 0 kg/);
  assert.match(read(bytes, { ...ELECTRONS, charge: -ELECTRONS.charge }).warnings[0], /a charge of -1.6022e-19 C/);
  assert.match(read(bytes, { ...ELECTRONS, gridAxes: 1 }).warnings[0], /taken to count particles per square metre/);
});

const MESH = {
  kind: "mesh",
  ...TAKEN,
  dimension: [-3, 0, 0, 0, 0],
  axes: [{ name: "x", low: -1, spacing: 0.5, count: 2 }],
  components: ["x_re", "x_im", "y_re", "y_im"].map((name, k) => ({
    name,
    data: Float32Array.of(k, 1),
    unitSI: 1e45,
    position: [0],
  })),
};

Deno.test("a cut file, and one without particles, are refused with the cause", () => {
  const bytes = encode(records(ELECTRONS));
  for (const length of [8, 500, bytes.length - 1]) {
    assert.throws(() => read(bytes.slice(0, length), ELECTRONS), {
      name: "FormatError",
      message: /damaged or incomplete/,
    });
  }
  assert.throws(() => read(encodeIteration(MESH, SERIES), ELECTRONS), /holds no particles/);
  assert.equal(read(bytes, ELECTRONS).table.count, 2);
});

testWithPython("a file that h5py wrote in another code's way reads in SI, for one real particle", async () => {
  using place = workspace();
  await python("write_openpmd.py", place.path("other.h5"));
  const { table, warnings } = read(Deno.readFileSync(place.path("other.h5")), ELECTRONS);
  assert.deepEqual(table, {
    count: 2,
    position: [[-2.75e-6, 4.5e-6], [0, 0], [10.75e-6, 10e-6]],
    momentum: [[2e-22, 3e-22], [0, 0], [-1e-22, 0.5e-22]],
    weight: [4, 10],
    id: [2n ** 63n + 1n, 2n],
  });
  assert.match(warnings.join("\n"), /2 iterations, and the last, 10, is loaded\n`opticalDepth`/);
});

testWithPython("complex meshes are two records, and values beyond f32 reach h5py and yt", async () => {
  using place = workspace({ "all_3.h5": encodeIteration(MESH, SERIES) });
  const [{ h5py, yt }] = await python("read_openpmd.py", place.path("all_3.h5"));
  assert.deepEqual(plain(h5py.meshes.all_re.values), { x: [0, 1e45], y: [2e45, 1e45] });
  assert.deepEqual(plain(h5py.meshes.all_im.values), { x: [1e45, 1e45], y: [3e45, 1e45] });
  assert.deepEqual(plain(yt.values["all-im_y"]), [3e45, 1e45]);
});
