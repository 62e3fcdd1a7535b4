// A script's params as they are written, and the values that a slider offers for them.
import { Report, type Span } from "../../dsl/diagnostics.ts";
import { parse } from "../../dsl/syntax/parser.ts";
import { readNumber } from "../../dsl/syntax/tokens.ts";

/** Its span is that of its value. */
export interface WrittenParam extends Span {
  readonly name: string;
  readonly text: string;
  /** If the value is just a number. The unit keeps the space before it. */
  readonly plain?: { readonly value: number; readonly unit: string };
  /** From a comment after the value, such as `# 10..300`. */
  readonly range?: readonly [number, number];
}

const NUMBER = String.raw`[-+−]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+−]?\d+)?`;
const PLAIN = new RegExp(String.raw`^(${NUMBER})(\s*[\p{L}%°/].*)?$`, "u");
const RANGE = new RegExp(String.raw`^[^\S\n]*#\s*(${NUMBER})\.\.(${NUMBER})`);
const STEPS = 80;

export function writtenParams(source: string): WrittenParam[] {
  return parse(new Report(source)).declarations.flatMap((declaration) => {
    if (declaration.kind !== "param" || declaration.value.kind === "broken") return [];
    const { value, value: { start, end } } = declaration;
    const text = source.slice(start, end);
    const plain = (value.kind === "unary" ? value.operand : value).kind === "literal" && PLAIN.exec(text);
    const [low, high] = RANGE.exec(source.slice(end, end + 200))?.slice(1).map(readNumber) ?? [];
    return [{
      name: declaration.name.name,
      start,
      end,
      text,
      ...plain && { plain: { value: readNumber(plain[1]), unit: plain[2] ?? "" } },
      ...low < high && Number.isFinite(high - low) && { range: [low, high] as const },
    }];
  });
}

/** In rising order, with `value` among them: round numbers over `range`, or else from a tenth of it to ten times it. */
export function stopsOf(
  value: number,
  { range, isWhole }: { range?: WrittenParam["range"]; isWhole: boolean },
): number[] {
  const [low, high] = range ?? (value === 0 ? [-1, 1] : [value / 10, value * 10]);
  const isLog = low * high > 0 && Math.max(high / low, low / high) > 30;
  const grain = 10 ** Math.floor(Math.log10(Math.abs(high - low) / STEPS));
  const stops = Array.from({ length: STEPS - 1 }, (_, k) => (k + 1) / STEPS).map((share) =>
    isLog
      ? Number((low * (high / low) ** share).toPrecision(2))
      : Math.round((low + share * (high - low)) / grain) * grain
  );
  const staysWhole = isWhole && Number.isInteger(value);
  const round = (stop: number): number => staysWhole ? Math.round(stop) : Number(stop.toPrecision(12));
  const offered = [low, ...stops, high].map(round).filter((stop) => stop !== 0 || low * high <= 0);
  return [...new Set([...offered, value])].sort((a, b) => a - b);
}

export function spelt(value: number, unit: string): string {
  const size = Math.abs(value);
  return (size >= 1e6 || (size > 0 && size < 1e-3) ? value.toExponential().replace("+", "") : String(value)) + unit;
}
