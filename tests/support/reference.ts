// The numbers of tests/reference/pic.json.

export const REFERENCE = JSON.parse(Deno.readTextFileSync(new URL("../reference/pic.json", import.meta.url)));

/** A table of functions: its tolerances, and each row as an object. */
export function functionTable(name) {
  const { columns, rows, tolerance } = REFERENCE.functions[name];
  return { tolerance, rows: rows.map((row) => Object.fromEntries(row.map((value, k) => [columns[k], value]))) };
}
