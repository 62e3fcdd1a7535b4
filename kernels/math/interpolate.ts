import { type Int, lookup, type Real, type Table } from "../ir/expr.ts";

/** A place between two nodes of a table. */
export interface Knot {
  readonly index: Int;
  readonly fraction: Real;
}

/** Finds `share`, from 0 to 1, among evenly spaced nodes. Any other value, NaN too, gives an index within the table. */
export function locate(share: Real, nodes: number): Knot {
  const place = share.max(0).min(1).mul(nodes - 1);
  const index = place.toInt().max(0).min(nodes - 2);
  return { index, fraction: place.sub(index.toReal()) };
}

function between(low: Real, high: Real, fraction: Real): Real {
  return low.add(high.sub(low).mul(fraction));
}

export function interpolate(table: Table, { index, fraction }: Knot): Real {
  return between(lookup(table, index), lookup(table, index.add(1)), fraction);
}

/** In a table whose rows are `width` long. */
export function interpolate2(table: Table, width: number, row: Knot, column: Knot): Real {
  const inRow = (index: Int): Real => interpolate(table, { ...column, index: index.mul(width).add(column.index) });
  return between(inRow(row.index), inRow(row.index.add(1)), row.fraction);
}

/** A table that is built when it is first read. */
export function lazyTable(name: string, build: () => ArrayLike<number>): Table {
  let values: Float64Array | undefined;
  return {
    name,
    get values(): Float64Array {
      return values ??= Float64Array.from(build());
    },
  };
}
