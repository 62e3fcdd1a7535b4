// Sets a program's params. There is no parser here, so a text is just a number and a unit.
import * as Portable from "../math/mod.ts";
import { fault, SetupError } from "./errors.ts";
import { formatNumber } from "./format.ts";
import { Formulas } from "./formulas.ts";
import type { Diagnostic, Param, Program } from "./program/program.ts";

/** A pure number, a truth value, or a text such as `"20 fs"`; for a vector, a list of them. */
export type ParamValue = number | boolean | string | readonly (number | string)[];

const QUANTITY = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\S*)$/i;
const FACTOR = /(^\/?|\/)([^/^\d-][^/^]*)(?:\^(-?\d+(?:\.\d+)?))?/gy;

/** The value in SI, if `given` is a quantity of the param's dimension. */
export function readQuantity(program: Program, param: Param, given: number | string): number | undefined {
  const [, digits, unit] = QUANTITY.exec(
    String(given).trim().replaceAll("−", "-").replace(/⁻?[¹²³]/g, "^$&").normalize("NFKC").replaceAll("−", "-"),
  ) ?? [];
  if (digits === undefined) return undefined;
  let [value, length] = [Number(digits), 0];
  const excess = [...param.dimension];
  for (const [text, joint, name, exponent = "1"] of unit.matchAll(FACTOR)) {
    if (!Object.hasOwn(program.units, name)) return undefined;
    const [size, ...dimension] = program.units[name];
    const power = Number(exponent) * (joint ? -1 : 1);
    value = power < 0 ? value / Portable.pow(size, -power) : value * Portable.pow(size, power);
    dimension.forEach((part, k) => excess[k] -= part * power);
    length += text.length;
  }
  const fits = excess.every((part) => Math.abs(part) < 1e-9) || (value === 0 && unit === "");
  return fits && length === unit.length && Number.isFinite(value) ? value : undefined;
}

function readValue(program: Program, param: Param, given: ParamValue): (number | undefined)[] {
  if (param.shape === "truth") {
    return [["false", "true"].includes(String(given)) ? +(String(given) === "true") : undefined];
  }
  const listed = typeof given === "string"
    ? /^\s*\[(.*)\]\s*$/.exec(given)?.[1].split(",")
    : Array.isArray(given)
    ? given
    : undefined;
  return (listed !== undefined) === (param.shape === "list")
    ? (listed ?? [given]).map((item) => readQuantity(program, param, item))
    : [];
}

function describe({ shape, unit, components }: Param): string {
  if (shape === "truth") return "true or false";
  const one = unit ? `text with a unit of the same kind as ${unit}, such as "2 ${unit}"` : "pure number";
  return shape === "list" ? `a list of ${components.length}, each a ${one}` : `a ${one}`;
}

/**
 * The program's formulas with its params set.
 *
 * @throws {SetupError} If a value does not fit its param, or breaks a condition of the script.
 */
export function bindParams(program: Program, given: Readonly<Record<string, ParamValue>> = {}): Formulas {
  const formulas = new Formulas(program.formulas);
  const pending = new Map(
    Object.entries(given).map(([name, value]) => [name.normalize("NFC").replaceAll("µ", "μ"), value]),
  );
  const faults: Diagnostic[] = [];
  for (const param of program.params) {
    const value = pending.get(param.name);
    pending.delete(param.name);
    const defaults = param.components.map(({ initial }) => formulas.get(initial));
    const values = value === undefined ? defaults : readValue(program, param, value);
    const refusal = `Cannot set \`${param.name}\` to ${JSON.stringify(value)}`;
    if (value !== undefined && param.fixed && (defaults.length === 0 || String(values) !== String(defaults))) {
      faults.push(
        fault(
          "bad-param",
          `${refusal}: its value shaped the compiled kernels`,
          "Pass it to `compile` or `sauter build` instead",
        ),
      );
    } else if (values.length !== defaults.length || values.includes(undefined)) {
      faults.push(fault("bad-param", refusal, `Give ${describe(param)}`));
    }
    param.components.forEach(({ variable }, k) => formulas.set(variable, values[k] ?? defaults[k]));
  }
  const names = program.params.map(({ name }) => `\`${name}\``).join(", ");
  for (const name of pending.keys()) {
    faults.push(
      fault(
        "unknown-param",
        `The script has no param \`${name}\``,
        names ? `It has ${names}` : "Declare it with `param`",
      ),
    );
  }
  for (const { holds, shown, diagnostic } of faults.length > 0 ? [] : program.requirements) {
    const isNew = !faults.some(({ line, column }) => line === diagnostic.line && column === diagnostic.column);
    if (!isNew || formulas.get(holds)) continue;
    faults.push({ ...diagnostic, message: diagnostic.message.replace("{}", formatNumber(formulas.get(shown), 10)) });
  }
  if (faults.length > 0) throw new SetupError(faults);
  return formulas;
}

/** A param's value in a run, in SI. */
export interface BoundParam {
  readonly value: number | boolean | readonly number[];
  readonly unit: string;
}

/** Leaves out those that hold no real numbers, such as words. */
export function boundParams(program: Program, formulas: Formulas): Record<string, BoundParam> {
  return Object.fromEntries(program.params.flatMap(({ name, unit, shape, components }) => {
    const values = components.map(({ variable }) => formulas.variable(variable));
    const value = shape === "list" ? values : shape === "truth" ? values[0] === 1 : values[0];
    return values.length > 0 ? [[name, { value, unit }]] : [];
  }));
}
