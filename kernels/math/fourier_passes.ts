// The passes of a Fourier transform over one line, as procedures that all kernels of a module share.
import { kindName, PASS_FIELDS, type PassField, type PassKind } from "../../runtime/program/fourier_plan.ts";
import { LANE } from "../arrays/kernels.ts";
import { type Int, int, type IntLike } from "../ir/expr.ts";
import { timesHoisted } from "../ir/hoisting.ts";
import { type Builder, Procedure, type Space } from "../ir/routine.ts";
import { butterfly } from "./butterflies.ts";
import { Complex } from "./complex.ts";

/** The first lane's line starts `at`, and the next `across` words on. An imaginary part lies `apart` from its real one. */
const LINE = ["at", "across", "apart", "twist"] as const;

export function loadComplex(builder: Builder, address: Int, apart: IntLike, space?: Space): Complex {
  return new Complex(builder.load(address, space), builder.load(address.add(apart), space));
}

export function saveComplex(builder: Builder, address: Int, apart: IntLike, value: Complex, space?: Space): void {
  builder.save(address, value.re, space);
  builder.save(address.add(apart), value.im, space);
}

function writePass(builder: Builder, kind: PassKind, { record, at, across, apart, twist }: Record<string, Int>): void {
  const { radix, twiddles, isInverse, from, to } = kind;
  const fields = Object.fromEntries(PASS_FIELDS.map((name, k) => [name, builder.loadInt(record.add(k))]));
  const { table, ownStart, ownOuter, ownInner, heapOuter, heapInner, heapLeg } = fields as Record<PassField, Int>;
  const legs = Array.from({ length: Math.max(1, radix) }, (_, leg) => leg);
  const ownLeg = twiddles ? fields.ownLeg : int(2);
  const line = at.add(from === "across" || to === "across" ? LANE.mul(across) : LANE);
  // A butterfly's first leg has no twiddle.
  const bare = radix > 1 ? 1 : 0;

  builder.times(fields.outer, (j) => {
    const weights = legs.map((leg) =>
      twiddles && leg >= bare
        ? loadComplex(builder, table.add(j.mul(2 * (radix - bare))).add(2 * (leg - bare)), 1)
        : new Complex(1)
    );
    const twists = legs.map((leg) =>
      from === "twisted" || to === "twisted"
        ? loadComplex(builder, twist.add(LANE).add(j.mul(fields.twistOuter)).add(fields.twistLeg.mul(leg)), apart)
        : new Complex(1)
    );
    const [ownFirst, heapFirst] = [ownStart.add(j.mul(ownOuter)), line.add(j.mul(heapOuter))];
    timesHoisted(builder, fields.inner, (builder, k) => {
      const [own, heap] = [ownFirst.add(k.mul(ownInner)), heapFirst.add(k.mul(heapInner))];
      const place = (side: string, leg: number): [Int, IntLike, Space] =>
        side === "own" ? [own.add(ownLeg.mul(leg)), 1, "own"] : [heap.add(heapLeg.mul(leg)), apart, "heap"];
      const [before, after] = isInverse ? [weights, twists] : [twists, weights];
      butterfly(builder, legs.length, isInverse, {
        read: (leg) => radix === 0 ? Complex.ZERO : loadComplex(builder, ...place(from, leg)).mulConjugate(before[leg]),
        write(leg, value) {
          const [address, gap, space] = place(to, leg);
          saveComplex(builder, address, gap, value.mul(after[leg]), space);
        },
      });
    });
  });
}

/** A module holds each procedure once, however many grids use it. */
const PASSES = new Map<string, Procedure>();

function passOf(kind: PassKind): Procedure {
  const name = kindName(kind);
  if (!PASSES.has(name)) {
    PASSES.set(name, new Procedure(name, ["record", ...LINE], (builder, args) => writePass(builder, kind, args)));
  }
  return PASSES.get(name)!;
}

/** Runs a `route`: the address of a count, and of that many records of passes, each of one of `kinds`. */
export function routeRunner(name: string, kinds: readonly PassKind[]): Procedure {
  return new Procedure(name, ["route", ...LINE], (builder, { route, ...line }) => {
    builder.times(builder.loadInt(route), (pass) => {
      const record = route.add(1).add(pass.mul(PASS_FIELDS.length));
      const number = builder.loadInt(record.add(PASS_FIELDS.indexOf("kind")));
      kinds.forEach((kind, k) =>
        builder.times(int(1).sub(number.xor(k)), () => builder.call(passOf(kind), { record, ...line }))
      );
    });
  });
}
