// A script's names may hold any letters and differ only in case. Paths and openPMD names may not.

// deno-fmt-ignore
const GREEK = [
  "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
  "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];
/** Windows keeps these for devices, whatever the extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;
const MAX_LENGTH = 64;

function spell(letter: string): string {
  const greek = GREEK[letter.toLowerCase().codePointAt(0)! - 0x3b1];
  if (greek === undefined) return `u${letter.codePointAt(0)!.toString(16)}`;
  return letter === letter.toLowerCase() ? greek : greek[0].toUpperCase() + greek.slice(1);
}

/**
 * For each name, one of ASCII letters, digits and `_` that differs from the others and from `reserved` by more than case.
 * A name that is fit already is kept, unless an earlier one has taken it.
 */
export function safeNames(names: readonly string[], reserved: readonly string[] = []): Map<string, string> {
  const stems = names.map((name) => ({
    name,
    stem: name.normalize("NFKD").replace(/\p{M}/gu, "").replace(/\W/gu, spell).slice(0, MAX_LENGTH) || "_",
  }));
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  const safe = new Map<string, string>();
  const claim = (name: string, candidate: string): void => {
    if (taken.has(candidate.toLowerCase()) || DEVICE.test(candidate)) return;
    taken.add(candidate.toLowerCase());
    safe.set(name, candidate);
  };
  for (const { name, stem } of stems) if (name === stem) claim(name, stem);
  // No `_` before the number: yt cannot find a species that has one in its name.
  for (const { name, stem } of stems) for (let k = 1; !safe.has(name); k++) claim(name, k === 1 ? stem : stem + k);
  return safe;
}
