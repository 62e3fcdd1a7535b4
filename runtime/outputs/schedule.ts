/** The first step after `index` that is nearest to a multiple of `interval` steps. */
export function nextMultiple(index: number, interval: number): number {
  return Math.max(index + 1, Math.round(Math.ceil((index + 0.5) / interval) * interval));
}
