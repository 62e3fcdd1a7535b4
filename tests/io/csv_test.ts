import assert from "node:assert/strict";
import * as fc from "fast-check";
import Papa from "papaparse";
import { readNumber } from "../../io/csv/numbers.ts";
import { readCsvParticles } from "../../io/csv/read.ts";
import { csvLine, outputTable, scalarTable } from "../../io/csv/write.ts";
import { safeNames } from "../../io/names.ts";
import { C, ELECTRONS, M_E, PHOTONS, plain, Q_E } from "./samples.ts";

function read(text, request = ELECTRONS) {
  const warnings = [];
  return { table: plain(readCsvParticles(text, request, (message) => warnings.push(message))), warnings };
}

const MEV = 1e6 * Q_E / C;
const TWO = plain({
  count: 2,
  position: [[1.5e-6, -2e-6], [0, 0], [0, 0]],
  momentum: [[1234.5 * MEV, 20 * MEV], [0, 0], [0, 0]],
  weight: [25000, 0.5],
});

const FORMS = {
  "a clean table": "x (um),px (MeV/c),weight\n1.5,1234.5,25000\n-2,20,0.5\n",
  "SI, with no units": `x,px,weight\n1.5e-6,${1234.5 * MEV},25000\n-2e-6,${20 * MEV},.5`,
  "semicolons and decimal commas": "x (um);px (MeV/c);weight\r\n1,5;1.234,5;25.000\r\n-2;20;0,5\r\n",
  "quoted decimal commas": '"x (um)","px (MeV/c)","weight"\n"1,5","1234,5","2,5E+04"\n"-2","20","0,5"\n',
  "a title, blank rows and empty columns":
    "\uFEFFsep=;\nBeam at x = 0;;;;\n;;;;\n;x [µm];px [MeV/c];w;\n;1,5;1234,5;25 000;\n;;;;\n;−2;20;0,5;\n;;;;\n",
  "capitals and tabs": "X (UM)\tPX (MEV/C)\tWEIGHT\n1.5\t1,234.5\t25,000\n-2\t20\t0.5\n",
  "a row of units": "x,momentum.x,weighting\n[um],[MeV/c],-\n1.5,1234.5,25000\n-2,20,0.5\n",
  "units after a slash or an underscore": "x_nm, p_x / (GeV/c), weight\n1500, 1.2345, 25000\n-2000, 0.02, 0.5\n",
  "NumPy's savetxt": "# made on Monday\n# x (um) px (MeV/c) weight\n1.5  1.2345D+03 25000\n# second\n -2 20 0.5\n",
  "old Macintosh line ends": "x (um),px (MeV/c),weight\r1.5,1234.5,25000\r-2,20,0.5\r",
};
for (const [form, text] of Object.entries(FORMS)) {
  Deno.test(`a particle CSV reads the same with ${form}`, () =>
    assert.deepEqual(read(text), { table: TWO, warnings: [] }));
}

Deno.test("a particle CSV gives every attribute, and ids keep all 64 bits", () => {
  const { table } = read(
    "z (mm),uy,xi1,ξ2,S3,id,generation,birth_time (fs)\n2,3,0.6,0,-80%,18446744073709551615,4,5\n",
    PHOTONS,
  );
  assert.deepEqual(
    table,
    plain({
      count: 1,
      position: [[0], [0], [2e-3]],
      momentum: [[0], [3 * M_E * C], [0]],
      polarization: [[0.6], [0], [-0.8]],
      id: [2n ** 64n - 1n],
      generation: [4],
      birthTime: [5e-15],
    }),
  );
});

Deno.test("u is over the particle's own mass, mc is the electron's, and meV is not MeV", () => {
  const { momentum } = read("ux,py (mc),pz (meV/c)\n1,1,1\n", { ...ELECTRONS, kind: "ion", mass: 1e-26 }).table;
  assert.deepEqual(momentum, plain([[1e-26 * C], [M_E * C], [1e-9 * MEV]]));
});

Deno.test("a column that is not loaded, or that lacks its neighbours' unit, is named in a warning", () => {
  assert.match(read('x,pxx,note,xi1\n1,2,"two\nlines",0\n').warnings[0], /`pxx`, `note`, `xi1`/);
  assert.match(read("x (um),y\n1,2\n").warnings[0], /`y` is taken as a length in SI/);
});

Deno.test("a faulty particle CSV is refused with the line and the cause", () => {
  for (
    const [text, message] of [
      ["", /empty/],
      ["1,2,3\n", /no line of it names a column/],
      ["x (kg)\n1\n", /`x \(kg\)` cannot be in `kg`/],
      ["x (um)\nmm\n1\n", /another unit in line 2/],
      ["x (um),y (um)\nn\/a,n\/a\n1,2\n", /cannot be in `n\/a`/],
      ["x,X\n1,2\n", /give the same thing/],
      ["x,energy (MeV)\n1,2\n", /`energy \(MeV\)`, but no momentum/],
      ["x,px\n0,2000\n", /line 2, `px` is `2000`, which is too large to be in kg m\/s/],
      ["x,y\n1,5,2,5\n", /line 2 has 4 cells, but the header has 2/],
      ["x;weight\n1;25.000\n", /`25.000` in line 2 may have a decimal mark or a thousands separator/],
      ["x;y\n1,5;2\n2.5;3\n", /line 3, `x` is `2.5`, but earlier numbers have a decimal comma/],
      ['title\n\nx,y,note\n1,2,"a\nb"\n3,,c\n', /line 6, `y` is empty/],
      ["x,y\n1,2\n#N/A,2\n", /line 3, `x` is `#N\/A`, which is not a number/],
      ["x,y\n1,2\n1e999,2\n", /line 3/],
      ['x,y\n1,2\n"3,4\n5,6\n', /line 3 has a quotation mark/],
      ["x,weight\n1,-2\n", /negative/],
      ["x,generation\n1,0.5\n", /no count/],
      ["x,id\n1,9.22337E+18\n", /no id/],
    ]
  ) assert.throws(() => read(text), { name: "FormatError", message }, text);
});

Deno.test("any number reads back exactly, with either decimal mark", async () => {
  await fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      assert.equal(readNumber(String(value), "."), value + 0);
      assert.equal(readNumber(String(value).replace(".", ","), ","), value + 0);
    }),
    { seed: 4 },
  );
});

Deno.test("text stays text in a CSV, and numbers stay numbers", () => {
  const cells = ["=1+1", "-x", "+y", "@z", 'a,"b"\nc', -1.5, null];
  assert.deepEqual(Papa.parse(csvLine(cells), { delimiter: "," }).data[0], [
    "'=1+1",
    "'-x",
    "'+y",
    "'@z",
    'a,"b"\nc',
    "-1.5",
    "",
  ]);
});

Deno.test("a table has a row for each time and bin, a column for each component, and units in its header", () => {
  const axes = [{ name: "x", unit: "m", scale: "linear", values: [1, 3], edges: [0, 2, 4] }];
  const series = [[{ re: 1, im: 2 }, { re: null, im: 4 }], [{ re: 5, im: 6 }, { re: 7, im: 8 }]];
  assert.equal(
    [...outputTable("f", { value: series[1], unit: "T", axes, times: [0, 9], series })].join(""),
    "t (s),x (m),x from (m),x to (m),f.re (T),f.im (T)\n0,1,0,2,1,2\n0,3,2,4,,4\n9,1,0,2,5,6\n9,3,2,4,7,8\n",
  );
  assert.equal(
    scalarTable([["λ", { value: 2, unit: "um" }], ["s", { value: [1, 2, 3], unit: "" }]]).join(""),
    "\uFEFFλ (um),s.x,s.y,s.z\n2,1,2,3\n",
  );
});

Deno.test("safe names keep plain names, and spell Greek letters", () => {
  const names = safeNames(["λ", "E", "e", "lambda", "Δφ", "énergie", "nul", "outputs", "场"], ["outputs"]);
  assert.deepEqual(Object.fromEntries(names), {
    E: "E",
    lambda: "lambda",
    λ: "lambda2",
    e: "e2",
    Δφ: "Deltaphi",
    énergie: "energie",
    nul: "nul2",
    outputs: "outputs2",
    场: "u573a",
  });
});

Deno.test("safe names are plain, and distinct whatever the case", async () => {
  const name = fc.oneof(
    fc.string({ unit: "binary", maxLength: 80 }),
    fc.string({ unit: fc.constantFrom(..."eEé2_"), maxLength: 3 }),
  );
  await fc.assert(
    fc.property(fc.uniqueArray(name, { size: "medium" }), (names) => {
      const safe = [...safeNames(names).values()];
      assert.equal(new Set(safe.map((name) => name.toLowerCase())).size, names.length);
      assert.ok(safe.every((name) => /^\w{1,70}$/.test(name)));
    }),
    { seed: 4 },
  );
});
