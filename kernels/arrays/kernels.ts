// The array machine: what the cores that have no particles hand to a target.
//
// Memory is one heap of words, each a real or an integer. A kernel is a routine that is launched over `rows` × `lanes`
// items. It reads `ROW`, `LANE` and the launch's arguments, loads and saves words, and may raise notices. Items run in
// any order and at once, so none may read what another saves in the same launch.
//
// On WebAssembly, neighbouring lanes share a vector, so the form of an address decides its cost:
// - `a + LANE`, with `a` the same in all lanes, is one load; so is `a` alone, and any such address of an item's own words;
// - `a + LANE * b` is one load for each lane;
// - any other is a gather.
// The same in all lanes are `ROW`, arguments, host values, the counters of `loop`, and what is loaded from such an address
// of the heap. What a loop carries is not.
//
// A software GPU cuts an item short after 65,535 turns of all its loops together.
import { argumentVariable } from "../../runtime/program/array_abi.ts";
import { host, type Int, intInput, type Real } from "../ir/expr.ts";
import type { Routine } from "../ir/routine.ts";

export const LANE: Int = intInput("lane");
export const ROW: Int = intInput("row");

/** A number that each launch gives. Like any host value, what rests only on it is worked out in f64. */
export function argument(name: string): Real {
  return host(argumentVariable(name));
}

/** A count or an address that each launch gives. */
export function intArgument(name: string): Int {
  return argument(name).toInt();
}

/** By name, in letters, digits and `_`. */
export type ArrayKernels = Readonly<Record<string, Routine>>;
