interface Values<Own> {
  readonly length: number;
  set(part: Own, at: number): void;
}

/** A new typed array with all of `parts`, one after the other. */
export function concatenate<Own extends Values<Part>, Part extends { readonly length: number }>(
  Type: new (length: number) => Own,
  parts: readonly Part[],
): Own {
  const whole = new Type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
