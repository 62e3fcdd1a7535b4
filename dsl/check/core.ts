// What the checker needs from each kind of simulation, beyond its table of keys.
import type { Setup } from "../model/mod.ts";
import type * as Ast from "../syntax/ast.ts";
import type { BlockChecker } from "./blocks.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import type { Value } from "./value.ts";

export interface CoreChecker {
  /** Checks every block. The result is whole only if no error has been reported. */
  setup(checker: BlockChecker): Setup | undefined;
  /** Functions that only this kind of simulation has, by name. */
  readonly calls?: Readonly<Record<string, (call: Ast.Call, frame: Frame, tools: Tools) => Value>>;
}

export interface Tools {
  readonly evaluator: Evaluator;
  /** Absent until the blocks are checked, and if they are faulty. */
  setup?: Setup;
}
