// The points of a scan, from the ranges on the command line.
import { didYouMean } from "../../dsl/mod.ts";
import { normalName } from "../../dsl/syntax/tokens.ts";
import type { Program } from "../../runtime/mod.ts";
import { readQuantity } from "../../runtime/params.ts";
import { type Command, misuse } from "../arguments.ts";

export const MAX_POINTS = 100000;
const END = /^\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:e[-+−]?\d+)?)\s*([^\s,]*)\s*$/i;

/** One param's values, in the unit that its range was given in. */
export interface ScanParameter {
  readonly name: string;
  readonly unit: string;
  readonly values: readonly number[];
}

function readParameter(program: Program, name: string, range: string): ScanParameter {
  const names = program.params.map(({ name }) => name);
  const param = program.params.find((param) => param.name === name);
  if (!param) {
    throw misuse(
      `The script has no param \`${name}\`${didYouMean(name, names)}`,
      names.length > 0 ? `It has ${names.map((name) => `\`${name}\``).join(", ")}` : "Declare it with `param`",
      "unknown-param",
    );
  }
  const example = param.unit ? `"${name}=1 ${param.unit}..5 ${param.unit}:9"` : `${name}=1..5:9`;
  const refuse = (reason: string, help = `Write it like --over ${example}`): Error =>
    misuse(`Cannot scan \`${name}\` over \`${range}\`: ${reason}`, help, "bad-param");
  if (param.shape !== "number" || param.components.length !== 1) {
    throw refuse("it is not a single real number", "Give the part that varies a `param` of its own");
  }
  const [, from, to, digits] = /^(.+?)\.\.(?!\.)(.+):\s*(\d+)$/.exec(range) ?? [];
  if (digits === undefined) throw refuse("that is not A..B:N");
  const count = Number(digits);
  if (count < 1 || count > MAX_POINTS) throw refuse(`it needs from 1 to ${MAX_POINTS} points`);

  const ends = [from, to].map((text) => {
    const [, number, unit] = END.exec(text) ?? [];
    if (number !== undefined) return { number: Number(number.replaceAll("−", "-")), unit };
    throw refuse(
      `\`${text.trim()}\` is not a number${param.unit && " with a unit"}` +
        `${/\d,\d/.test(text) ? "; decimals take a point" : ""}`,
    );
  });
  // In 10..20 fs, the unit is that of both ends.
  const unit = ends[1].unit || (ends[1].number === 0 ? ends[0].unit : "");
  const sizeOf = (unit: string): number => {
    const size = readQuantity(program, param, `1 ${unit}`);
    if (size !== undefined) return size;
    throw refuse(param.unit ? `it needs a unit of the same kind as ${param.unit}` : "it is a pure number");
  };
  const size = sizeOf(unit);
  const [low, high] = ends.map((end) => end.number * (end.unit ? sizeOf(end.unit) / size : 1));
  if (!Number.isFinite(high - low)) throw refuse("its ends are too large");
  if (count === 1 && low !== high) throw refuse("one point cannot reach both ends");
  // Rounded, so that a point is the 0.3 or the whole number that someone would type.
  const values = Array.from({ length: count }, (_, k) => {
    const [left, right] = count === 1 ? [low, 0] : [low * (count - 1 - k) / (count - 1), high * k / (count - 1)];
    return Math.abs(left + right) < 1e-14 * Math.abs(left) ? 0 : Number((left + right).toPrecision(15));
  });
  return { name, unit, values };
}

export function readParameters(program: Program, { over, params }: Command): ScanParameter[] {
  const parameters = Object.entries(over).map(([name, range]) => readParameter(program, normalName(name), range));
  const names = [...Object.keys(params).map(normalName), ...parameters.map(({ name }) => name)];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice) throw misuse(`\`${twice}\` is given twice`, "Give it once, with either --set or --over");
  const count = parameters.reduce((product, { values }) => product * values.length, 1);
  if (count > MAX_POINTS) throw misuse(`A scan cannot have ${count} points`, `Keep to ${MAX_POINTS}`);
  return parameters;
}

/** Every combination of values. The last param changes fastest. */
export function pointsOf(parameters: readonly ScanParameter[]): number[][] {
  return parameters.reduce(
    (points: number[][], { values }) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}

/** A point's params, each as `--set` would take it. */
export function paramsAt(parameters: readonly ScanParameter[], point: readonly number[]): Record<string, string> {
  return Object.fromEntries(parameters.map(({ name, unit }, k) => [name, `${point[k]} ${unit}`.trim()]));
}
