// The form that stored JSON must have. A checksum tells of damage, but not of a file that was written wrongly.

/**
 * A test; a list, given by the shape of its items; or an object, given by its keys. A key that ends in `?` may be
 * absent, and the key `*` stands for all. Other keys are let be, since later releases may add some.
 */
export type Shape = ((value: unknown) => boolean) | readonly [Shape] | { readonly [key: string]: Shape };

export const isText = (value: unknown): boolean => typeof value === "string";
/** JSON gives what is not finite as `null`. */
export const isReal = (value: unknown): boolean => typeof value === "number" || value === null;
export const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
export const isPositiveCount = (value: unknown): boolean => isCount(value) && value !== 0;

export const DIAGNOSTIC: Shape = {
  severity: (value) => value === "error" || value === "warning",
  code: isText,
  message: isText,
  "help?": isText,
  line: isCount,
  column: isCount,
  length: isCount,
};

export function either(...shapes: readonly Shape[]): Shape {
  return (value) => shapes.some((shape) => misfit(value, shape) === undefined);
}

/** What an output holds: a real or complex number, or nested lists of them. */
export function isOutputValue(value: unknown): boolean {
  return Array.isArray(value)
    ? value.every(isOutputValue)
    : isReal(value) || !misfit(value, { re: isReal, im: isReal });
}

/** The path of the first part of `value` that does not have its shape, such as `.driver.index`. */
export function misfit(value: unknown, shape: Shape, path = ""): string | undefined {
  if (typeof shape === "function") return shape(value) ? undefined : path || ".";
  const isObject = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
  if (!isObject || Array.isArray(value) !== Array.isArray(shape)) return path || ".";
  const members = value as Record<string, unknown>;
  for (const [key, inner] of Object.entries(shape)) {
    for (const name of key === "*" || Array.isArray(shape) ? Object.keys(members) : [key.replace("?", "")]) {
      const found = members[name] === undefined && key.endsWith("?")
        ? undefined
        : misfit(members[name], inner, `${path}.${name}`);
      if (found) return found;
    }
  }
}
