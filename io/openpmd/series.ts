// The files of one output: a file-based series of openPMD.
import project from "../../deno.json" with { type: "json" };

export interface Series {
  /** The output's name, made safe. */
  readonly name: string;
  /** The files' name, with `%T` for the step. */
  readonly pattern: string;
  readonly author: string;
  readonly softwareVersion: string;
}

export function seriesOf(name: string, author = "unknown"): Series {
  return { name, pattern: `${name}_%T.h5`, author, softwareVersion: project.version };
}
