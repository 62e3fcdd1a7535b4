// Seeded generators of damage, and the loop that feeds it to a reader. `deno task fuzz` runs a long round.
import assert from "node:assert/strict";
import * as fc from "fast-check";

const RUNS = Deno.env.get("SAUTER_FUZZ_RUNS");
const SEED = Number(Deno.env.get("SAUTER_FUZZ_SEED") ?? 2);
/** No input here is larger than a megabyte. */
const MOST_GROWTH = 500e6;

/**
 * Gives each case to `read`, which returns whether it was accepted, and throws if it was not refused properly.
 *
 * @param share Of `SAUTER_FUZZ_RUNS`, whose default is 250: less for a reader that takes long.
 */
export async function fuzz(arbitrary, read, share = 1) {
  const cases = await fc.sample(arbitrary, { seed: SEED, numRuns: Math.ceil(share * Number(RUNS ?? 250)) });
  const failures = new Map();
  let [accepted, slowest] = [0, { ms: 0 }];
  for (const given of cases) {
    const [notes, before, started] = [[], Deno.memoryUsage().rss, performance.now()];
    try {
      accepted += await read(given, notes);
      assert.ok(Deno.memoryUsage().rss - before < MOST_GROWTH, "it took far too much memory");
    } catch (error) {
      const cause = String(error.stack).split("\n").slice(0, 3).join("\n").slice(0, 600);
      failures.set(cause.replace(/\d+/g, ""), `${notes.join("; ") || fc.stringify(given).slice(0, 600)}\n${cause}`);
    }
    if (performance.now() - started > slowest.ms) slowest = { ms: performance.now() - started, notes };
  }
  const longest = `the slowest took ${Math.round(slowest.ms)} ms ${
    String(slowest.notes).replace(/\s+/g, " ").slice(0, 150)
  }`;
  if (RUNS) console.log(`seed ${SEED}: ${cases.length} cases, ${accepted} accepted; ${longest}`);
  assert.ok(failures.size === 0, [...failures.values()].join("\n\n"));
  assert.ok(accepted < cases.length, "nothing was refused, so the damage did not reach the reader");
  return accepted;
}

export function assertWorded(text) {
  assert.doesNotMatch(
    text,
    /Internal error|\[object |\n\s+at |Cannot read properties|[^`] is not a function|is not iterable/,
  );
}

/** Whether `task` succeeds. If it does not, it must fail with diagnostics. */
export async function succeeds(task) {
  try {
    await task();
    return true;
  } catch (error) {
    if (!(error.diagnostics?.length > 0)) throw error;
    for (const { message } of error.diagnostics) assertWorded(message);
    return false;
  }
}

const NUMBERS = [0, -1, 1, 2, 0.5, 1000, 2 ** 31 - 1, -(2 ** 31), 2 ** 53, 1e30, -1e300];
const STRANGERS = [null, true, "", "text", "../x", "__proto__", [], [null], [[]], {}, { toString: 1 }, ...NUMBERS];

function placesIn(holder, path = "") {
  return Object.entries(holder).flatMap(([key, value]) => {
    const isBranch = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
    return [{ holder, key, path: `${path}.${key}` }, ...isBranch ? placesIn(value, `${path}.${key}`) : []];
  });
}

/** A value of the same kind that is wrong in size or in one part, which gets past a check of kinds. */
function akin(value, choice, at) {
  const number = NUMBERS[at % NUMBERS.length];
  if (typeof value === "number") return [value + 1, value - 1, 2 * value, -value, number, number][choice % 6];
  if (typeof value === "string") return [value.slice(1), value + value, "0"][choice % 3];
  if (Array.isArray(value)) {
    return [value.slice(1), value.slice(0, -1), [...value, ...value], value.toReversed()][choice % 4];
  }
  if (!ArrayBuffer.isView(value)) return { ...value, more: Object.values(value ?? {})[0] };
  const changed = (item) => value.map((old, k) => k === at % value.length ? item : old);
  const Other = value instanceof Int32Array ? Float32Array : Int32Array;
  return [
    ...[value.slice(1), value.slice(0, 0), value.constructor.from([...value, ...value]), value.toReversed()],
    ...[Other.from(value), changed(number), changed(number), changed(NaN), value.map(() => number)],
  ][choice % 9];
}

const wide = fc.noBias(fc.nat());
export const EDITS = fc.array(fc.tuple(wide, wide, wide, wide), { minLength: 1, maxLength: 2 });

/** Removes or replaces parts of a document of JSON and typed arrays, anywhere in it, and notes what it did. */
export function mutate(document, edits, notes) {
  const root = { document };
  for (const [where, how, choice, at] of edits) {
    const places = placesIn(root);
    // By the kind of place first, or a long list would draw all the edits.
    const kinds = [...Map.groupBy(places, ({ path }) => path.replace(/\d+/g, "")).values()];
    const kind = kinds[where % kinds.length];
    const { holder, key, path } = kind[at % kind.length];
    if (how % 6 === 0 && holder !== root) delete holder[key];
    else {holder[key] = how % 6 < 3
        ? structuredClone(STRANGERS[choice % STRANGERS.length])
        : akin(holder[key], choice, at);}
    notes.push(`${path} = ${fc.stringify(holder[key]).slice(0, 70)}`);
  }
  return root.document;
}

/** Cuts, flips, zeroes or repeats bytes. Half of the edits fall among the first 64, where a format keeps its sizes. */
export function garble(original, edits, notes) {
  return edits.reduce((bytes, [where, how, choice, size]) => {
    const at = where % Math.max(1, size % 2 ? Math.min(64, bytes.length) : bytes.length);
    const end = at + 1 + size % 16;
    notes.push(`${["cut", "flipped", "filled", "repeated"][how % 4]} at byte ${at}`);
    if (how % 4 === 0) return bytes.slice(0, at);
    if (how % 4 === 1) return bytes.map((byte, k) => k === at ? byte ^ 1 << choice % 8 : byte);
    if (how % 4 === 2) return bytes.slice().fill(choice % 2 * 255, at, end);
    return Uint8Array.from([...bytes.subarray(0, end), ...bytes.subarray(at)]);
  }, new Uint8Array(original));
}
