// What a folder says of the program in it, and whether its files are still the ones that were written.
import { hexDigest } from "../../math/digest.ts";
import { refuse, type SetupError } from "../errors.ts";
import { type Program, PROGRAM_VERSION } from "../program/program.ts";
import { type Bytes, FILES, type Files, programFromFiles } from "./files.ts";
import { programMisfit } from "./program_shape.ts";

export const MANIFEST = "manifest.json";
export const PROGRAM_FORMAT = "sauter-program";

export interface Manifest {
  readonly format: typeof PROGRAM_FORMAT;
  /** Of the files and of the program's layout. Every version keeps this field and the two beside it. */
  readonly format_version: number;
  /** The release that wrote it. */
  readonly version: string;
  readonly core: string;
  readonly files: Readonly<Record<string, { readonly bytes: number; readonly sha256: string }>>;
}

export async function manifestOf(program: Program, files: Files, version: string): Promise<Manifest> {
  const entries = await Promise.all(
    [...files].map(async ([name, bytes]) => [name, { bytes: bytes.length, sha256: await hexDigest(bytes) }]),
  );
  return {
    format: PROGRAM_FORMAT,
    format_version: program.version,
    version,
    core: program.core,
    files: Object.fromEntries(entries),
  };
}

function damaged(reason: string): SetupError {
  return refuse("damaged-program", `The compiled program is damaged: ${reason}`, "Copy it again, or build it again");
}

/** @throws {SetupError} */
export function readManifest(bytes: Uint8Array): Manifest {
  let manifest: Manifest;
  try {
    manifest = { ...JSON.parse(new TextDecoder().decode(bytes)) };
  } catch {
    throw damaged(`its ${MANIFEST} is not JSON`);
  }
  const { format, format_version: found, version, files } = manifest;
  if (format !== PROGRAM_FORMAT) {
    throw refuse("bad-program", `This ${MANIFEST} is not that of a compiled program`, "Make one with `sauter build`");
  }
  if (typeof version !== "string") throw damaged(`its ${MANIFEST} is incomplete`);
  if (Number.isInteger(found) && found !== PROGRAM_VERSION) {
    throw refuse(
      "foreign-program",
      `The compiled program is too ${found > PROGRAM_VERSION ? "new" : "old"}: Sauter ${version} wrote it in format ` +
        `${found}, and this runtime reads format ${PROGRAM_VERSION}`,
      "Run it with the runtime.js that it was built with, or build it again with this version",
    );
  }
  if (found !== PROGRAM_VERSION || !files?.[FILES.program]) throw damaged(`its ${MANIFEST} is incomplete`);
  return manifest;
}

/**
 * @param read Gives the bytes of a file of the manifest.
 * @throws {SetupError}
 */
export async function readProgram({ files }: Manifest, read: (name: string) => Promise<Bytes>): Promise<Program> {
  const checked = Object.values(FILES).filter((name) => files[name]).map(async (name): Promise<[string, Bytes]> => {
    const bytes = await read(name).catch((error) => Promise.reject(damaged(`cannot read ${name} (${error.message})`)));
    if (bytes.length !== files[name].bytes) {
      throw damaged(`${name} has ${bytes.length} bytes, and should have ${JSON.stringify(files[name].bytes)}`);
    }
    if (await hexDigest(bytes) !== files[name].sha256) throw damaged(`${name} does not match its checksum`);
    return [name, bytes];
  });
  const found = new Map(await Promise.all(checked));
  try {
    const program = programFromFiles(found);
    const path = programMisfit(program);
    if (path) throw new Error(`${FILES.program} has nothing of the right kind at \`${path.slice(0, 60)}\``);
    return program;
  } catch (error) {
    throw damaged((error as Error).message);
  }
}
