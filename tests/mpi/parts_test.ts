import assert from "node:assert/strict";
import { ReportData } from "../../io/report/mod.ts";
import { cutAlongX } from "../../runtime/ranks/records.ts";

Deno.test("a report draws the same picture of a mesh that comes in parts", () => {
  const [nx, ny] = [1101, 250];
  // Of both signs in every part, as in the whole, so that both keep the peaks of their blocks.
  const data = Float64Array.from({ length: nx * ny }, (_, k) => Math.sin(k) * k);
  const dump = (values, part) => ({
    ...{ kind: "mesh", name: "wave", step: 3, time: 1, timeStep: 1, dimension: [], unit: "", unitSize: 1, part },
    axes: [nx, ny].map((count, k) => ({ name: "xy"[k], low: 0, spacing: 1, count })),
    components: [{ name: "", position: [0, 0], data: values, unitSI: 2 }],
  });
  const [whole, parted] = [new ReportData(), new ReportData()];
  whole.add(dump(data));
  for (let first = 0; first < nx; first += 64) {
    const end = Math.min(nx, first + 64);
    parted.add(dump(data.subarray(first * ny, end * ny), { first, end }));
  }
  assert.ok(Buffer.from(parted.toBytes()).equals(whole.toBytes()));
});

Deno.test("cutAlongX() joins the two ends of a grid that a window has turned", () => {
  const own = { boxes: [{ first: [0, 7], counts: [5, 2] }], bytes: Uint8Array.of(0, 1, 2, 3, 4, 10, 11, 12, 13, 14) };
  const { boxes, bytes } = cutAlongX({ ...own, recordBytes: 1 }, [{ first: 4, end: 5 }, { first: 0, end: 2 }]);
  assert.deepEqual(boxes, [{ first: [0, 7], counts: [1, 2] }, { first: [1, 7], counts: [2, 2] }]);
  assert.deepEqual([...bytes], [4, 14, 0, 1, 10, 11]);
});
