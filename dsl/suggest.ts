/** Edits that turn `a` into `b`, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(replace, row[j - 1] + 1, rows[i - 1][j] + 1, swapped ? rows[i - 2][j - 2] + 1 : Infinity);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The candidate that `word` is most likely a slip for, if any is near. A wrong case is the nearest slip. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 100) return undefined;
  let best: string | undefined;
  let least = Math.min(3, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > 3) continue;
    const wrongCases = [...word].filter((letter, k) => letter !== candidate[k]).length;
    const distance = editDistance(word.normalize("NFKC").toLowerCase(), candidate.toLowerCase()) +
      wrongCases / (word.length + 1);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** "; did you mean `x`?", or nothing. A meaning that is `known` comes before any guess. */
export function didYouMean(word: string, candidates: Iterable<string>, known?: string): string {
  const guess = known ?? nearest(word, candidates);
  return guess === undefined ? "" : `; did you mean \`${guess}\`?`;
}

/** "`a`, `b` or `c`". */
export function listing(words: Iterable<string>, conjunction = "or"): string {
  const quoted = [...words].map((word) => `\`${word}\``);
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} ${conjunction} ${quoted.at(-1)}`;
}
