// A plot as a file.
// @ts-types="@types/d3"
import * as d3 from "d3";
import type { Quantity } from "../model.ts";

export interface Table {
  readonly columns: readonly Quantity[];
  readonly rows: readonly (readonly (number | string)[])[];
}

export function download(file: File): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = file.name.replace(/[^\p{L}\p{N}_.-]+/gu, "_");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function cell(value: number | string): string {
  // Fifteen digits drop what a change of unit has added in rounding.
  if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(15))) : "";
  // A spreadsheet would take these for the start of a formula.
  return /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
}

export function saveCsv(name: string, { columns, rows }: Table): void {
  const head = columns.map(({ name, unit }) => unit ? `${name} (${unit})` : name);
  const text = `${d3.csvFormatRows([head, ...rows].map((row) => row.map(cell)))}\n`;
  download(new File([text], `${name}.csv`, { type: "text/csv" }));
}

export function saveSvg(name: string, svg: SVGSVGElement, description: string): void {
  const copy = d3.select(svg).clone(true).remove();
  copy.selectAll(".pointer").remove();
  copy.insert("desc", ":first-child").text(description);
  download(new File([new XMLSerializer().serializeToString(copy.node()!)], `${name}.svg`, { type: "image/svg+xml" }));
}
