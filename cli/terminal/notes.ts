import { inert, paintFor } from "./style.ts";

/** Says on standard error what is neither a result nor a fault. */
export function note(text: string): void {
  console.error("%s", `${paintFor(Deno.stderr)("cyan", "note")}: ${inert(text)}`);
}

/** Words as they can be pasted into a shell. */
export function shellWords(words: readonly string[]): string {
  return words.map((word) => /^[\p{L}\p{N}_./:=+,@%-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)
    .join(" ");
}
