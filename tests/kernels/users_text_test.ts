import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { AWKWARD, FILE, MARKUP, PLAIN, SCRIPTS, written } from "../support/awkward.ts";

for (const core of Object.keys(SCRIPTS)) {
  Deno.test(`no name or text of a ${core} script is in its generated code`, () => {
    const code = (source) => {
      const { program, wasm } = draftProgram(analyse(source), "f32", ["wasm", "webgpu"]);
      return [wasm.source, program.webgpu.source];
    };
    const plain = code(written(core, PLAIN));
    assert.ok(plain.every((text) => text.length > 1000 && !/name\d|beam\.csv/.test(text)));
    for (const names of AWKWARD) {
      assert.ok(String(code(written(core, names, { file: FILE, comment: MARKUP }))) === String(plain), String(names));
    }
  });
}
