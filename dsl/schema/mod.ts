// The one table of blocks and keys. It drives the checker, its suggestions, and the key reference in the docs.
import type { Setup } from "../model/mod.ts";
import { DIRAC } from "./dirac.ts";
import type { CoreSchema } from "./keys.ts";
import { PIC } from "./pic.ts";
import { VACUUM } from "./vacuum.ts";
import { WORLDLINE } from "./worldline.ts";

export type * from "./keys.ts";

export const SCHEMA: Readonly<Record<Setup["core"], CoreSchema>> = {
  pic: PIC,
  vacuum: VACUUM,
  dirac: DIRAC,
  worldline: WORLDLINE,
};

/** Every word that some key takes, such as `periodic`. */
export const WORDS: ReadonlySet<string> = new Set(
  Object.values(SCHEMA)
    .flatMap(({ blocks }) => Object.values(blocks))
    .flatMap((kinds) => Object.values(kinds))
    .flatMap((kind) => Object.values(kind.keys))
    .flatMap((key) => "words" in key && key.words || []),
);
