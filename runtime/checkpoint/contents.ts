// What a checkpoint holds, and whether it belongs to a program. Everything in it goes by name.
import { coreOf } from "../cores.ts";
import { hexDigest } from "../../math/digest.ts";
import { formatQuantity } from "../format.ts";
import type { Formulas } from "../formulas.ts";
import { bindParams, type ParamValue } from "../params.ts";
import type { DriverState } from "../driver.ts";
import type { EngineState } from "../engine.ts";
import type { Givens } from "../plan.ts";
import type { Param, Precision, Program } from "../program/program.ts";
import { foreign, pack, unpack } from "./container.ts";
import type { PieceEntry } from "./pieces.ts";
import { DOCUMENT, requireShape, requireSound } from "./shapes.ts";

type Params = Readonly<Record<string, ParamValue>>;

export interface Snapshot {
  /** With the params bound. */
  readonly formulas: Formulas;
  /** Those that were set after compiling, as they were given. */
  readonly params?: Params;
  readonly givens: Givens;
  readonly driver: DriverState;
  /** One or the other. Pieces came with format 2. */
  readonly engine?: EngineState;
  readonly pieces?: readonly PieceEntry[];
  readonly timing: { readonly setupMs: number; readonly loopMs: number };
}

/** A param's numbers in SI or, if it has none, its text. */
type Setting = readonly number[] | string;

interface Document extends Omit<Snapshot, "formulas"> {
  readonly script: string;
  readonly precision: Precision;
  readonly settings: Readonly<Record<string, Setting>>;
}

/** Two ways to write one quantity can differ by this share, through rounding. */
const ROUNDING = 8 * Number.EPSILON;

/** It survives a move to a system with other line ends. */
function fingerprint(program: Program): Promise<string> {
  const source = "goal" in program ? program.goal.sourceWithout : program.source;
  return hexDigest(source.replaceAll("\r\n", "\n"));
}

function settingOf({ text, components }: Param, formulas: Formulas): Setting {
  return text ?? components.map(({ variable }) => formulas.variable(variable));
}

function agree(a: Setting, b: Setting): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  return a.length === b.length && a.every((value, k) => Math.abs(value - b[k]) <= ROUNDING * Math.abs(value));
}

function show({ shape, unit }: Param, setting: Setting): string {
  if (typeof setting === "string") return setting;
  if (shape === "truth") return String(setting[0] === 1);
  const parts = setting.map((value) => formatQuantity(value, unit, 15)).join(", ");
  return shape === "list" ? `[${parts}]` : parts;
}

export async function writeCheckpoint(
  program: Program,
  { formulas, ...snapshot }: Snapshot,
): Promise<Uint8Array<ArrayBuffer>> {
  const document: Document = {
    script: await fingerprint(program),
    precision: program.precision,
    settings: Object.fromEntries(program.params.map((param) => [param.name, settingOf(param, formulas)])),
    ...snapshot,
  };
  return await pack(document, snapshot.pieces ? 2 : 1);
}

/**
 * @param asked Params that the caller sets. They must agree with the checkpoint's.
 * @throws {SetupError}
 */
export async function readCheckpoint(program: Program, bytes: Uint8Array, asked: Params = {}): Promise<Snapshot> {
  const document = await unpack(bytes);
  requireShape(document, DOCUMENT);
  const { script, precision, settings, ...snapshot } = document as Document;
  if (script !== await fingerprint(program)) {
    throw foreign(
      "belongs to another script, or to this one before it was edited",
      "Resume with the script as it was, or start the run again",
    );
  }
  if (precision !== program.precision) {
    throw foreign(
      `was made in ${precision}, but this run is in ${program.precision}`,
      `Resume with \`--precision ${precision}\``,
    );
  }
  const { givens: { steps = Infinity }, driver: { index, series }, engine, pieces = [] } = snapshot;
  requireSound(index <= steps && (engine === undefined) === (pieces.length > 0), "its steps or its pieces");
  requireSound(series.every(({ times, values }) => times.length === values.length), "its outputs");
  const params = { ...snapshot.params, ...asked };
  const formulas = bindParams(program, params);
  const free = "goal" in program ? program.goal.freeParams : [];
  for (const param of program.params.filter(({ name }) => !free.includes(name))) {
    const [then, now] = [settings[param.name], settingOf(param, formulas)];
    requireSound(Object.hasOwn(settings, param.name), "its params");
    if (!agree(then, now)) {
      throw foreign(
        `was made with \`${param.name}\` = ${show(param, then)}, but this run has ${show(param, now)}`,
        "Resume with the same params, or start the run again",
      );
    }
    param.components.forEach(({ variable }, k) => formulas.set(variable, then[k] as number));
  }
  const missing = snapshot.engine && coreOf(program).missingPart?.(program, snapshot.engine);
  if (missing) {
    throw foreign(
      `holds no \`${missing}\`, which this version of Sauter needs`,
      "Resume it with the version that wrote it",
    );
  }
  return { ...snapshot, params, formulas };
}
