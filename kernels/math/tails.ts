import { type Real, TINY } from "../ir/expr.ts";

/** Far tails are cut to zero: their squares would be subnormal, which is very slow on some processors. */
export function cutTail(value: Real): Real {
  return value.isHost ? value : value.abs().lt(TINY).select(0, value);
}
