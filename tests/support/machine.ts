import { diskCache } from "../../cli/cache.ts";
import { emitArrays } from "../../kernels/arrays/emit.ts";
import { FormulaTable } from "../../kernels/ir/formulas.ts";
import { Notices } from "../../kernels/script/notices.ts";
import { assemble } from "../../kernels/targets/assemblyscript/assemble.ts";
import { openMachine } from "../../runtime/arrays/open.ts";
import { Formulas } from "../../runtime/formulas.ts";
import { PROGRAM_VERSION } from "../../runtime/program/program.ts";

/** An array machine, to be `using`, for the kernels that `write` gives. It is handed the list of notices. */
export async function machineFor(write, { backend, precision }, size, options = {}) {
  const formulas = new FormulaTable();
  const notices = new Notices(formulas);
  const { wasm, webgpu } = emitArrays({ formulas, notices, precision }, write(notices), [backend]);
  const program = {
    version: PROGRAM_VERSION,
    precision,
    notices: notices.list,
    wasm: wasm && { ...wasm.layout, module: await assemble(wasm.source, diskCache) },
    webgpu,
  };
  const machine = await openMachine(program, new Formulas(formulas.nodes), size, {
    ...backend === "wasm" && { threads: 1 },
    ...options,
  });
  return Object.assign(machine, { [Symbol.dispose]: () => machine.dispose() });
}
