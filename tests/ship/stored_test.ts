import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { plainSha256 } from "../../math/digest.ts";
import { programFromFiles, programToFiles } from "../../runtime/stored/files.ts";
import { packTables, unpackTables } from "../../runtime/stored/tables.ts";

Deno.test("the SHA-256 for pages without crypto.subtle agrees with the system's at every length of padding", () => {
  for (let length = 0; length < 200; length++) {
    const bytes = Uint8Array.from({ length }, (_, k) => 37 * k + length);
    assert.deepEqual([...plainSha256(bytes)], [...createHash("sha256").update(bytes).digest()]);
  }
});

Deno.test("packed tables keep every bit of any values", async () => {
  const special = fc.constantFrom(0, -(2 ** 31), 0x7f800000, 0x7fc00001, 0x7f7fffff, 1);
  const words = fc.array(fc.oneof(fc.integer(), special), { maxLength: 600, size: "max" });
  const keepsBits = (list) => {
    const bits = Int32Array.from(list);
    assert.deepEqual(new Int32Array(unpackTables(packTables(new Float32Array(bits.buffer))).buffer), bits);
  };
  await fc.assert(fc.property(words, keepsBits), { seed: 9, numRuns: 40 });
});

Deno.test("a stored program keeps what JSON would lose, and a table that two backends share is stored once", () => {
  const table = Float32Array.from({ length: 1000 }, (_, k) => Math.sin(k));
  const program = {
    source: '"@" \u2028 </script>',
    formulas: [NaN, Infinity, -Infinity, -0, 5e-324, "NaN", ["add", 0, 1]],
    gaps: [1, undefined, null],
    ids: BigUint64Array.of(2n ** 63n + 1n),
    wasm: {
      module: Uint8Array.of(0, 97),
      tables: [table.slice(1, 900), Float64Array.of(Math.PI), new Float32Array(0)],
    },
    webgpu: { source: "fn main() {}", tables: table },
  };
  const files = programToFiles(program);
  assert.deepEqual(programFromFiles(files), program);
  assert.ok(files.get("tables.bin").length < 1.1 * table.byteLength);
});
