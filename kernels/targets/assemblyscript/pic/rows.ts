// Prints the functions that run a grid routine along one row of the grid.
import { FIELD_ARRAYS, STORED_FIELDS } from "../../../../runtime/program/pic_plan.ts";
import { inputsOf, type Routine } from "../../../ir/routine.ts";
import {
  arrayIndex,
  arraysStoredBy,
  type GridPart,
  type GridPass,
  parseGridInput,
  type ReductionKernels,
} from "../../../pic/kernels.ts";
import { braces } from "../../printer.ts";
import { LOCALS, type Passes } from "./passes.ts";

const WHOLE_ROW = "for (let i = <usize>low(0) * WORD, bytes = <usize>high(0) * WORD; i < bytes; i += 16)";
/** Over the vectors that hold a point of the band `first`, `count`. */
const BAND_OF_ROW = "for (let bytes = <usize>high(0) * WORD, i = nextInBand(<usize>low(0) * WORD, first, count); " +
  "i < bytes; i = nextInBand(i + 16, first, count))";

/** The loop along the row at `y`, `z`. Its last vector runs on into the ghosts, which are written afterwards. */
function rowLoop(passes: Passes, routine: Routine, reduction?: ReductionKernels, header = WHOLE_ROW): string[] {
  const pointers = new Map<string, string>();
  const pointer = (name: string): string => {
    const { array, shift: [dx, dy, dz] } = parseGridInput(name);
    const start = `pointAt(${arrayIndex(passes.kernels, array, FIELD_ARRAYS)}, ${dx}, y + ${dy}, z + ${dz})`;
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
    emit: (channel, values, active) => passes.emit(channel, values, active, reduction),
  });
  return [
    ...[...pointers].map(([start, name]) => `const ${name} = ${start};`),
    ...braces(header, body),
  ];
}

/** Defines a function for each part, which keeps each small enough for the engine to optimize soon. */
function partFunction(passes: Passes, name: string, { title, routine, band }: GridPart): string[] {
  const bounds = band ? [`const first = ${passes.scalar(band.first)}, count = ${passes.scalar(band.count)};`] : [];
  const test = band && (band.axis === 0 ? "count > 0" : `isInBand(${band.axis}, ${"xyz"[band.axis]}, first, count)`);
  return [
    `// ${title}`,
    ...braces(`function ${name}(y: i32, z: i32): bool`, [
      LOCALS,
      ...bounds,
      ...test ? [`if (!(${test})) return false;`] : [],
      ...rowLoop(passes, routine, undefined, band?.axis === 0 ? BAND_OF_ROW : WHOLE_ROW),
      "return true;",
    ]),
  ];
}

/** The arrays whose ghosts are read. */
function sharedArrays({ kernels }: Passes): Set<string> {
  const inputs = kernels.grid!.passes.flat().flatMap(({ routine }) =>
    [...inputsOf(routine).keys()].map(parseGridInput)
  );
  return new Set([...STORED_FIELDS, ...inputs.flatMap(({ array, shift }) => shift.some(Boolean) ? [array] : [])]);
}

/** For each pass, the places of those of them that it stores. */
export function sharedArraysByPass(passes: Passes): number[][] {
  const shared = sharedArrays(passes);
  return passes.kernels.grid!.passes.map((pass) =>
    arraysStoredBy(pass).flatMap((array) => shared.has(array) ? [arrayIndex(passes.kernels, array, FIELD_ARRAYS)] : [])
  );
}

function passFunctions(passes: Passes): string[] {
  const shared = sharedArrays(passes);
  const exchanges = (arrays: readonly string[], folds: boolean): string[] =>
    arrays.map((array) => `exchangeGhosts(${arrayIndex(passes.kernels, array, FIELD_ARRAYS)}, y, z, ${folds});`);
  const run = (pass: GridPass, number: number): string[] => {
    const stored = arraysStoredBy(pass);
    return braces(`if (pass == ${number})`, [
      ...exchanges(stored.filter((array) => array.startsWith("J.")), true),
      "let isChanged = false;",
      ...pass.map((_, k) => `if (pass${number}Part${k}(y, z)) isChanged = true;`),
      ...braces("if (isChanged)", exchanges(stored.filter((array) => shared.has(array)), false)),
    ]);
  };
  const all = passes.kernels.grid!.passes;
  return [
    ...all.flatMap((pass, number) => pass.flatMap((part, k) => partFunction(passes, `pass${number}Part${k}`, part))),
    ...braces("function passRow(pass: i32, y: i32, z: i32): void", all.flatMap(run)),
  ];
}

export function rowFunctions(passes: Passes): string[] {
  const { reductions } = passes.kernels;
  const measures = reductions.flatMap((reduction, index) => {
    const routine = reduction.routines.get("grid");
    return routine ? braces(`if (sums = accumulator(${index}))`, rowLoop(passes, routine, reduction)) : [];
  });
  return [
    ...passFunctions(passes),
    ...braces("function measureRow(y: i32, z: i32): void", [LOCALS, "let sums: usize;", ...measures]),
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
