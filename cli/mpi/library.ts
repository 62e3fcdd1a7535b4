// Finds the system's MPI library, of either binary interface: Open MPI's, or MPICH's (also Intel MPI, MVAPICH, Cray).
import { misuse } from "../arguments.ts";

/** A pointer in Open MPI, and an integer in MPICH. */
export type Handle = number | bigint;

/** The calls that Sauter makes, from the MPI standard, version 3. */
export interface Calls {
  MPI_Init_thread(count: null, args: null, wanted: number, given: Int32Array): number;
  MPI_Finalize(): number;
  MPI_Abort(comm: Handle, code: number): number;
  MPI_Comm_rank(comm: Handle, rank: Int32Array): number;
  MPI_Comm_size(comm: Handle, size: Int32Array): number;
  MPI_Comm_dup(comm: Handle, copy: BigUint64Array): number;
  MPI_Get_processor_name(name: Uint8Array, length: Int32Array): number;
  MPI_Isend: Transfer;
  MPI_Irecv: Transfer;
  MPI_Ibcast(data: Data, count: number, type: Handle, root: number, comm: Handle, request: Data): number;
  MPI_Iallgather: Collective<[count: number]>;
  MPI_Ialltoall: Collective<[count: number]>;
  MPI_Iallgatherv: Collective<[counts: Int32Array, offsets: Int32Array]>;
  MPI_Waitany(count: number, requests: Data, index: Int32Array, status: Int32Array): number;
  MPI_Test(request: Data, isDone: Int32Array, status: Int32Array): number;
  MPI_Cancel(request: Data): number;
}

type Data = ArrayBufferView;
type Transfer = (data: Data, count: number, type: Handle, peer: number, tag: number, comm: Handle, to: Data) => number;
type Collective<Lengths extends unknown[]> = (
  ...args: [from: Data, count: number, type: Handle, to: Data, ...Lengths, type: Handle, comm: Handle, request: Data]
) => number;

export interface Library {
  readonly name: string;
  readonly calls: Calls;
  readonly handleBytes: 4 | 8;
  readonly world: Handle;
  readonly byte: Handle;
  readonly anySource: number;
}

const IS_MAC = Deno.build.os === "darwin";
const LIBC = IS_MAC ? "libSystem.dylib" : "libc.so.6";
/** RTLD_NOW | RTLD_GLOBAL: Open MPI's plug-ins need its symbols. */
const GLOBAL = 2 | (IS_MAC ? 8 : 0x100);
const OPEN_MPI = IS_MAC ? ["libmpi.40.dylib"] : ["libmpi.so.40"];
const MPICH = IS_MAC ? ["libmpi.12.dylib"] : ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"];

/** From MPICH's mpi.h. */
const MPICH_CONSTANTS = { handleBytes: 4, world: 0x44000000, byte: 0x4c00010d, anySource: -2 } as const;

function signatures(handle: "i32" | "usize"): Record<keyof Calls, readonly Deno.NativeType[]> {
  const [int, data] = ["i32", "buffer"] as const;
  return {
    MPI_Init_thread: [data, data, int, data],
    MPI_Finalize: [],
    MPI_Abort: [handle, int],
    MPI_Comm_rank: [handle, data],
    MPI_Comm_size: [handle, data],
    MPI_Comm_dup: [handle, data],
    MPI_Get_processor_name: [data, data],
    MPI_Isend: [data, int, handle, int, int, handle, data],
    MPI_Irecv: [data, int, handle, int, int, handle, data],
    MPI_Ibcast: [data, int, handle, int, handle, data],
    MPI_Iallgather: [data, int, handle, data, int, handle, handle, data],
    MPI_Ialltoall: [data, int, handle, data, int, handle, handle, data],
    MPI_Iallgatherv: [data, int, handle, data, data, data, handle, handle, data],
    MPI_Waitany: [int, data, data, data],
    MPI_Test: [data, data, data],
    MPI_Cancel: [data],
  };
}

/** Those of the launcher's own kind: with another, every process would think that it is alone. */
function candidates(): string[] {
  const chosen = Deno.env.get("SAUTER_MPI_LIBRARY");
  if (chosen) return [chosen];
  if (Deno.env.has("OMPI_COMM_WORLD_SIZE")) return OPEN_MPI;
  if (!Deno.env.has("PMI_SIZE")) return [...OPEN_MPI, ...MPICH];
  return Deno.env.has("MPI_LOCALNRANKS") ? MPICH : [...MPICH, ...OPEN_MPI];
}

function requirePermission(): void {
  if (Deno.build.os === "windows") throw misuse("--mpi needs Linux or macOS", "Leave it out, or use WSL", "no-mpi");
  if (Deno.permissions.querySync({ name: "ffi" }).state === "granted") return;
  throw misuse(
    "--mpi calls the system's MPI library, and Deno has no permission for that",
    "Add --allow-ffi to the options of `deno run` or `deno install`, or use `deno task mpi` for `deno task sauter`",
    "no-mpi",
  );
}

/** @throws {SetupError} If there is none. */
export function openLibrary(): Library {
  requirePermission();
  const { dlopen, dlsym, dlerror } = Deno.dlopen(LIBC, {
    dlopen: { parameters: ["buffer", "i32"], result: "pointer" },
    dlsym: { parameters: ["pointer", "buffer"], result: "usize" },
    dlerror: { parameters: [], result: "pointer" },
  }).symbols;
  const text = (value: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(`${value}\0`);
  const reasons: string[] = [];
  for (const name of candidates()) {
    const library = dlopen(text(name), GLOBAL);
    const find = (symbol: string): bigint => dlsym(library, text(symbol));
    if (!library) reasons.push(Deno.UnsafePointerView.getCString(dlerror()!));
    else if (!find("MPI_Iallgatherv")) reasons.push(`${name}: it is not a library of MPI 3 or later`);
    else return bind(name, find);
  }
  throw misuse(
    `Cannot load an MPI library. ${reasons.join("; ")}`,
    "Install Open MPI or MPICH (`apt install openmpi-bin`, `dnf install openmpi`, or on a cluster " +
      "`module load openmpi`), or give the library's path in SAUTER_MPI_LIBRARY",
    "no-mpi",
  );
}

function bind(name: string, find: (symbol: string) => bigint): Library {
  const world = find("ompi_mpi_comm_world");
  const symbols = Object.entries(signatures(world ? "usize" : "i32"))
    .map(([call, parameters]) => [call, { parameters, result: "i32" }]);
  const calls = Deno.dlopen(name, Object.fromEntries(symbols)).symbols as unknown as Calls;
  if (!world) return { name, calls, ...MPICH_CONSTANTS };
  return { name, calls, handleBytes: 8, world, byte: find("ompi_mpi_byte"), anySource: -1 };
}

/** The processors that this process may run on, as text; empty where the system does not tell. */
export function affinity(): string {
  if (IS_MAC) return "";
  const mask = new Uint32Array(128);
  Deno.dlopen(LIBC, { sched_getaffinity: { parameters: ["i32", "usize", "buffer"], result: "i32" } })
    .symbols.sched_getaffinity(0, BigInt(mask.byteLength), mask);
  return mask.join().replace(/(,0)+$/, "");
}
