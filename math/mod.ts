/**
 * Elementary functions that give the same bits in every JavaScript engine, within a few units of the last place.
 * Those of `Math` differ even between Deno and Chromium. These use only + − × ÷ and √, which IEEE 754 fixes.
 * @module
 */
export * from "./circular.ts";
export * from "./erf.ts";
export * from "./exponential.ts";
