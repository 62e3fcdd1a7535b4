// Bounds the work of one compilation. A formula is written out again in each kernel that uses it, with its derivatives
// and with polynomials for its functions, so only the count of expressions that are made tells its true size.

let left = Infinity;

export class OverBudget extends Error {}

/** @throws {OverBudget} */
export function countExpression(): void {
  if (--left < 0) throw new OverBudget();
}

/** @param work It must not be asynchronous. */
export function withBudget<Result>(expressions: number, work: () => Result): Result {
  left = expressions;
  try {
    return work();
  } finally {
    left = Infinity;
  }
}
