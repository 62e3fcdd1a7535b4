// Prints the functions that run a grid routine along one row of the grid.
import { FIELD_ARRAYS } from "../../../../runtime/program/pic_plan.ts";
import type { Routine } from "../../../ir/routine.ts";
import { arrayIndex, parseGridInput, type ReductionKernels } from "../../../pic/kernels.ts";
import { braces } from "../../printer.ts";
import { LOCALS, type Passes } from "./passes.ts";

/** The loop along the row at `y`, `z`. Its last vector runs on into the ghosts, which are written afterwards. */
function rowLoop(passes: Passes, routine: Routine, reduction?: ReductionKernels): string[] {
  const pointers = new Map<string, string>();
  const pointer = (name: string): string => {
    const { array, shift: [dx, dy, dz] } = parseGridInput(name);
    const start = `pointAt(${arrayIndex(array, FIELD_ARRAYS)}, ${dx}, y + ${dy}, z + ${dz})`;
    if (!pointers.has(start)) pointers.set(start, `row${pointers.size}`);
    return `${pointers.get(start)} + i`;
  };
  const cells: Readonly<Record<string, string>> = {
    "cell.x": "i32x4.add(laneNumbers(), i32x4.splat(<i32>(i / WORD)))",
    "cell.y": "i32x4.splat(y)",
    "cell.z": "i32x4.splat(z)",
  };
  const body = passes.emitter.body(routine, {
    live: "intLess(laneOffsets(), i32x4.splat(<i32>(bytes - i)))",
    read: (name) => cells[name] ?? `v128.load(${pointer(name)})`,
    write: (name, value) => `v128.store(${pointer(name)}, ${value});`,
    emit: (channel, values, active, printer) => passes.emit(channel, values, active, printer, reduction),
  });
  return [
    ...[...pointers].map(([start, name]) => `const ${name} = ${start};`),
    ...braces("for (let i: usize = 0, bytes = <usize>cells(0) * WORD; i < bytes; i += 16)", body),
  ];
}

export function rowFunctions(passes: Passes): string[] {
  const { grid, reductions } = passes.kernels;
  const define = (name: string, body: readonly string[]): string[] =>
    braces(`function ${name}Row(y: i32, z: i32): void`, [LOCALS, ...body]);
  const measures = reductions.flatMap((reduction, index) => {
    const routine = reduction.routines.get("grid");
    return routine ? braces(`if (sums = accumulator(${index}))`, rowLoop(passes, routine, reduction)) : [];
  });
  return [
    ...Object.entries(grid!).flatMap(([name, routine]) => define(name, rowLoop(passes, routine))),
    ...define("measure", ["let sums: usize;", ...measures]),
  ];
}

/** Without a grid it does nothing, but the fixed code still names it. */
export function recordRowFunction(passes: Passes): string[] {
  const cases = passes.kernels.recordings.flatMap(({ routines }, index) => {
    const routine = routines.get("grid");
    return routine ? braces(`if (recording == ${index})`, rowLoop(passes, routine)) : [];
  });
  return braces("function recordRow(recording: i32, y: i32, z: i32): void", [LOCALS, ...cases]);
}
