// Runs a bare routine on a backend: one lane for each row of inputs, with no particles or grid round it.
import { diskCache } from "../../cli/cache.ts";
import { FormulaTable, UniformTable } from "../../kernels/ir/formulas.ts";
import { inputsOf } from "../../kernels/ir/routine.ts";
import { assemble } from "../../kernels/targets/assemblyscript/assemble.ts";
import { Emitter as VectorEmitter } from "../../kernels/targets/assemblyscript/emitter.ts";
import { Emitter as ShaderEmitter, TYPES } from "../../kernels/targets/wgsl/emitter.ts";
import { Formulas } from "../../runtime/formulas.ts";
import { LEAST_PAGES, UNIFORM_BYTES } from "../../runtime/program/wasm_abi.ts";
import { PART } from "../../runtime/program/webgpu_abi.ts";
import { Gpu } from "../../runtime/webgpu/device.ts";
import { Queue } from "../../runtime/webgpu/queue.ts";

/** A table of numbers with a column for each input and each stored result, as bytes. */
class Sheet {
  constructor(routine, rows, wordBytes) {
    const stores = routine.filter(({ kind }) => kind === "store").map(({ name, value }) => [name, value]);
    this.columns = new Map([...inputsOf(routine), ...stores].map(([name, { type }], index) => [name, { type, index }]));
    Object.assign(this, { rows, wordBytes, length: 4 * Math.ceil(rows.length / 4) });
  }

  get bytes() {
    return this.columns.size * this.length * this.wordBytes;
  }

  offset(name, row = 0) {
    return (this.columns.get(name).index * this.length + row) * this.wordBytes;
  }

  accessor(name) {
    return this.columns.get(name).type === "int" ? "Int32" : `Float${8 * this.wordBytes}`;
  }

  write(view) {
    this.rows.forEach((row, k) => {
      for (const name of this.columns.keys()) {
        view[`set${this.accessor(name)}`](this.offset(name, k), row[name] ?? 0, true);
      }
    });
  }

  read(view) {
    const value = (name, row) => view[`get${this.accessor(name)}`](this.offset(name, row), true);
    return this.rows.map((_, k) => Object.fromEntries([...this.columns.keys()].map((name) => [name, value(name, k)])));
  }
}

function bind(table, hosts) {
  const formulas = new Formulas(table.nodes);
  for (const [name, value] of Object.entries(hosts)) formulas.set(name, value);
  return formulas;
}

async function onWasm(routine, rows, hosts, precision) {
  const table = new FormulaTable();
  const emitter = new VectorEmitter(precision, new UniformTable(table, () => "never"));
  const sheet = new Sheet(routine, rows, emitter.lanes.bytes);
  const body = emitter.body(routine, {
    live: "i32x4.splat(-1)",
    read: (name) => `v128.load(i, ${sheet.offset(name)})`,
    write: (name, value) => `v128.store(i, ${value}, ${sheet.offset(name)});`,
  });
  const { declarations, fixed, tables, staticEnd } = emitter.finish();
  const loop = `for (let i: usize = ${staticEnd}; i < ${staticEnd + sheet.length * sheet.wordBytes}; i += 16)`;
  const module = await assemble(
    [...declarations, `export function run(): void { ${loop} {`, ...body, "} }"].join("\n"),
    diskCache,
  );

  const initial = LEAST_PAGES + Math.ceil(sheet.bytes / 65536);
  const memory = new WebAssembly.Memory({ initial, maximum: initial, shared: true });
  const [view, formulas] = [new DataView(memory.buffer), bind(table, hosts)];
  fixed.uniforms.forEach(({ formula, type }, k) =>
    view[type === "int" ? "setInt32" : `setFloat${8 * sheet.wordBytes}`](
      fixed.address + k * UNIFORM_BYTES,
      formulas.get(formula),
      true,
    )
  );
  for (const { address, values } of tables) new values.constructor(memory.buffer, address).set(values);
  sheet.write(new DataView(memory.buffer, staticEnd));
  (await WebAssembly.instantiate(module, { env: { memory } })).instance.exports.run();
  return sheet.read(new DataView(memory.buffer, staticEnd));
}

async function onWebGpu(routine, rows, hosts) {
  const table = new FormulaTable();
  const emitter = new ShaderEmitter(new UniformTable(table, () => "never"));
  const sheet = new Sheet(routine, rows, 4);
  const body = emitter.body(routine, {
    read: (name, type) => `bitcast<${TYPES[type]}>(sheet[${sheet.offset(name) / 4}u + id.x])`,
    write: (name, _type, value) => `sheet[${sheet.offset(name) / 4}u + id.x] = bitcast<u32>(${value});`,
  });
  const { declarations, ...data } = emitter.finish();
  const source = [
    `struct Part { ${PART.map((name) => `${name}: u32`).join(", ")} }`,
    "@group(0) @binding(2) var<uniform> part: Part;",
    "@group(0) @binding(5) var<storage, read_write> sheet: array<u32>;",
    ...declarations,
    "@compute @workgroup_size(4) fn run(@builtin(global_invocation_id) id: vec3u) {",
    ...body,
    "}",
  ].join("\n");

  const gpu = await Gpu.open();
  try {
    const queue = new Queue(gpu, { ...data, source }, bind(table, hosts), gpu.storage(16));
    const [words, particles] = [new Uint32Array(sheet.bytes / 4), gpu.storage(sheet.bytes)];
    sheet.write(new DataView(words.buffer));
    queue.write(particles, 0, words);
    queue.dispatch({ kernel: "run", part: {}, bound: { particles }, items: sheet.length, perGroup: 4 });
    return sheet.read(new DataView((await queue.read(particles, 0, words.length)).buffer));
  } finally {
    gpu.close();
  }
}

/** For each row of inputs, those inputs as the backend holds them and all that the routine stores. */
export function runLanes({ backend, precision }, routine, rows, hosts = {}) {
  return backend === "wasm" ? onWasm(routine, rows, hosts, precision) : onWebGpu(routine, rows, hosts);
}
