import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { FormatError } from "../../io/errors.ts";
import { loadParticles } from "../../io/particle_files.ts";
import { assertWorded, EDITS, fuzz, garble } from "./support.ts";

const REQUEST = { species: "beam", file: "beam.csv", kind: "electron", mass: 9.1e-31, gridAxes: 0 };

/** The table, or nothing if it is refused with a cause and a cure. */
async function read(bytes) {
  try {
    const table = await loadParticles({ path: "beam.csv", read: () => Promise.resolve(bytes) }, REQUEST, () => {});
    for (
      const column of [
        ...table.position,
        ...table.momentum,
        ...table.polarization ?? [],
        table.weight ?? table.position[0],
      ]
    ) {
      assert.ok(column.length === table.count && column.every(Number.isFinite));
    }
    return table;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    assertWorded(error.message + error.help);
    assert.ok(error.help);
  }
}

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
];
const RAISED = (digits) => [...digits].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"["0123456789-".indexOf(sign)]).join("");
const SPELLINGS = [
  (digits, power) => `${digits}e${power}`,
  (digits, power) => `${digits}E${power < 0 ? "" : "+"}${power}`,
  (digits, power) => `${digits}D${power}`,
  (digits, power) => `${digits}e${power}`.replaceAll("-", "−"),
  (digits, power) => `\u200b${digits}e${power}\u200e`,
  (digits, power) => `${digits}×10${RAISED(String(power))}`,
  (digits, power) => `${digits}\u00a0×\u00a010^${power}`,
  (digits, power) => `${digits}*10^(${power})`,
];

const TABLE = fc.record({
  rows: fc.array(
    fc.array(fc.tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -9, max: 9 })), {
      minLength: 2,
      maxLength: 2,
    }),
    { minLength: 1, maxLength: 4 },
  ),
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  hasCommas: fc.boolean(),
  quote: fc.constantFrom("", '"'),
  end: fc.constantFrom("\n", "\r\n", "\r"),
  above: fc.constantFrom("", "Beam of 3 May", "# from a tracker"),
  spell: fc.constantFrom(...SPELLINGS),
  encode: fc.constantFrom(...ENCODINGS),
});

function written({ rows, delimiter, hasCommas, quote, end, above, spell }) {
  const mark = hasCommas && (delimiter !== "," || quote) ? "," : ".";
  const cells = rows.map((row) =>
    row.map(([digits, power]) => spell((digits / 100).toFixed(2).replace(".", mark), power))
  );
  const lines = [["x (µm)", "y [m]"], ...cells].map((row) => row.map((cell) => quote + cell + quote).join(delimiter));
  return [...above ? [above] : [], ...lines].join(end);
}

Deno.test("a table gives its numbers in any mixture of the ways to write one", async () => {
  await fc.assert(
    fc.asyncProperty(TABLE, async (table) => {
      const { position } = await read(table.encode(written(table))) ?? assert.fail(written(table));
      table.rows.forEach((row, k) =>
        row.forEach(([digits, power], axis) => {
          const expected = digits * 10 ** (power - 2) * [1e-6, 1][axis];
          // A few roundings of f64.
          assert.ok(Math.abs(position[axis][k] - expected) <= 1e-15 * Math.abs(expected), written(table));
        })
      );
    }),
    { seed: 2, numRuns: 200 },
  );
});

Deno.test("a table of any cells is read, or is refused", async () => {
  const heading = fc.constantFrom(
    ..."x y px pz ux w id generation sx xi1 birth_time energy constructor __proto__".split(" "),
    ...["x (um)", "px [MeV/c]", "x (constructor)", "weight/m^2", "x_toString", "ux (kg)", "id (%)", "", '"', "y ("],
  );
  const cell = fc.constantFrom(
    ..."0 1 -2 0.5 1,5 1,234 1.234,5 1e308 1e999 NaN inf 5% 18446744073709551616 um - = # #N/A 10²".split(" "),
    ...[
      "",
      " ",
      '"',
      '"1"',
      '"1\n2"',
      "1 000",
      "\0",
      "9".repeat(400),
      "1 ".repeat(3000),
      " ".repeat(5000) + "x",
      "-".repeat(5000) + "x",
    ],
  );
  const table = fc.integer({ min: 1, max: 4 }).chain((width) => {
    const row = (item) => fc.array(item, { minLength: width, maxLength: width + 1 });
    return fc.tuple(row(heading), fc.array(row(cell), { maxLength: 3 }), fc.constantFrom(",", ";", "\t", " "));
  });
  const accepted = await fuzz(
    table,
    async ([header, rows, delimiter]) =>
      await read(Buffer.from([header, ...rows].map((row) => row.join(delimiter)).join("\n"))) !== undefined,
    2,
  );
  assert.ok(accepted > 0);
});

Deno.test("a table with wrong bytes is read, or is refused", async () => {
  await fuzz(
    fc.tuple(TABLE, EDITS),
    async ([table, edits]) => await read(garble(table.encode(written(table)), edits, [])) !== undefined,
  );
});
