// Numbers for people to read.

const PREFIXES = ["z", "a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T", "P", "E"];
const TAKES_PREFIX = new Set(["m", "s", "V/m", "V", "T", "A", "C", "W", "J", "eV", "eV/c"]);

export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  if (!Number.isFinite(value) || (size >= 1e-3 && size < 1e6)) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

/** The prefixed unit in which a value of this size reads best, and its size in `unit`. */
export function prefixedUnit(size: number, unit: string): { unit: string; size: number } {
  const step = Math.floor(Math.log10(Math.abs(size)) / 3 + 1e-9);
  const prefix = TAKES_PREFIX.has(unit) ? PREFIXES[step + PREFIXES.indexOf("")] : undefined;
  return prefix === undefined ? { unit, size: 1 } : { unit: prefix + unit, size: 1000 ** step };
}

/** "2.5 fs" for 2.5e-15 in "s". It can be pasted into a script. */
export function formatQuantity(value: number, unit: string, digits = 4): string {
  const shown = prefixedUnit(value, unit);
  return `${formatNumber(value / shown.size, digits)} ${shown.unit}`.trim();
}

export function formatBytes(bytes: number): string {
  const step = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes) / 10)));
  return `${formatNumber(bytes / 1024 ** step, 3)} ${["B", "KiB", "MiB", "GiB", "TiB"][step]}`;
}

export function percent(share: number): string {
  return `${formatNumber(100 * share, 2)}%`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
