import type { Place } from "../../dsl/mod.ts";
import type { Notice } from "../../runtime/program/program.ts";
import type { Mask } from "../ir/expr.ts";
import type { FormulaTable } from "../ir/formulas.ts";
import type { Builder } from "../ir/routine.ts";
import type { Scaled } from "./scaled.ts";

export interface NoticeText {
  readonly effect: Notice["effect"];
  readonly code: string;
  /** `{0}`, `{1}`... stand for the figures. */
  readonly message: string;
  readonly help: string;
  readonly place: Place;
}

/** A quantity to show in a message, and its SI unit. */
export type Figure = readonly [Scaled, string];

/** Everything that the kernels of one program can find wrong. */
export class Notices {
  readonly list: Notice[] = [];

  constructor(readonly formulas: FormulaTable) {}

  /** Reports `text` from the lanes where `condition` holds. Returns the notice's number. */
  raise(
    builder: Builder,
    condition: Mask,
    { effect, place, ...text }: NoticeText,
    figures: readonly Figure[] = [],
  ): number {
    const products = figures.map(([value]) => value.product());
    const index = this.list.push({
      effect,
      diagnostic: { severity: effect === "warn" ? "warning" : "error", ...text, ...place },
      figures: products.map(({ scale }, k) => ({ scale: this.formulas.add(scale), unit: figures[k][1] })),
    }) - 1;
    builder.emit(
      `notice.${index}`,
      Object.fromEntries(products.map(({ expr }, k) => [`figure.${k}`, expr])),
      condition,
    );
    return index;
  }
}
