// Where the figures are kept, and the docs that are made from them.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { chartOf } from "./chart.ts";
import { execute, fromRoot } from "./process.ts";
import { type Measurement, parseRecord, printRecord } from "./record.ts";
import { pageWith } from "./table.ts";

export const FILES = { record: "bench/figures.json", page: "docs/performance.md", chart: "docs/speed.svg" };

export async function load(): Promise<Measurement[]> {
  const path = fromRoot(FILES.record);
  try {
    return existsSync(path) ? parseRecord(await Deno.readTextFile(path)) : [];
  } catch (error) {
    throw new Error(
      `Cannot use ${FILES.record}: ${(error as Error).message}. Restore it, delete it, or pass --no-save`,
    );
  }
}

export async function save(measurements: readonly Measurement[]): Promise<void> {
  const [record, page, chart] = [FILES.record, FILES.page, FILES.chart].map(fromRoot);
  await Deno.writeTextFile(record, printRecord(measurements));
  const image = chartOf(measurements);
  if (image) await Deno.writeTextFile(chart, image);
  await Deno.writeTextFile(page, pageWith(await Deno.readTextFile(page), measurements, image && basename(chart)));
  await execute([Deno.execPath(), "fmt", record, page, ...image ? [chart] : []], { cwd: fromRoot(".") });
}
