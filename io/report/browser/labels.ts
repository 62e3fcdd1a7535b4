// Numbers and quantities as text.
// @ts-types="@types/d3"
import * as d3 from "d3";
import { type Quantity, typesetUnit } from "../model.ts";

export function powerOfTen(power: number): string {
  return typesetUnit(`10^${power}`);
}

export function showNumber(value: number, digits = 5): string {
  if (!Number.isFinite(value)) return "none";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e6)) return String(Number(value.toPrecision(digits))).replace("-", "−");
  const [mantissa, power] = d3.format(`.${digits - 1}~e`)(value).split("e");
  return `${mantissa} × ${powerOfTen(Number(power))}`;
}

/** "t = 2.5 fs". */
export function showValue({ name, unit }: Quantity, value: number, error = NaN): string {
  const spread = Number.isFinite(error) ? ` ± ${showNumber(error, 2)}` : "";
  return `${name} = ${showNumber(value)}${spread} ${Number.isFinite(value) ? typesetUnit(unit) : ""}`.trim();
}

/** "n (10²⁴ m⁻³)", for ticks that leave out that power of ten. */
export function axisTitle({ name, unit }: Quantity, power = 0): string {
  const scale = [power !== 0 && `${unit ? "" : "× "}${powerOfTen(power)}`, typesetUnit(unit)].filter(Boolean).join(" ");
  return scale ? `${name} (${scale})` : name;
}

export function shortened(text: string, length: number): string {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}
