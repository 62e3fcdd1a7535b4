import type * as Ast from "../syntax/ast.ts";
import type { Dimension } from "../units/dimension.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { slip, type Value } from "./value.ts";

/** A call such as `pair_spectrum()`: a dump over the grid's waves, whose values the core works out itself. */
export function ownSpectrum(call: Ast.Call, { scope }: Frame, evaluator: Evaluator, dimension: Dimension): Value {
  const { name } = call.callee;
  const help = `Write \`output NAME = ${name}()\``;
  if (scope.position !== "outside") {
    throw slip(call.callee, "out-of-scope", `${scope.who} cannot use \`${name}\``, help);
  }
  const clause = (["of", "where", "by"] as const).find((word) => call[word]);
  if (clause) throw slip(call[clause]!, "wrong-arguments", `\`${name}\` takes no \`${clause}\``, help);
  evaluator.checkArity(call, []);
  evaluator.context.requireOffered(call.callee);
  return {
    kind: "dump",
    recording: { kind: "spectrum", own: name, set: "grid", values: [], complex: false, dimension },
  };
}
