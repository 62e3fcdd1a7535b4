// The defaults are promises: leaving a key out must give the run that writing its default gives.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../mod.ts";
import { bindParams } from "../../runtime/params.ts";

/** Each ‹key = default | other› stands for a setting that may be left out. */
const SCRIPTS = {
  "pic on a grid": `
    simulation pic {
      duration = 10 fs; ‹seed = 1 | 2›; ‹precision = f32 | f64›; ‹pusher = boris | vay›; ‹solver = yee | cowan›
      ‹smoothing = 0 | 1›; ‹anomaly = field_dependent | constant›
    }
    grid { x = 0..1 um; y = 0..1 um; cells = [8, 8]; ‹boundary = periodic | reflecting› }
    species plasma: electron {
      density = 1e18 cm^-3; per_cell = 1; spin = [0, 0, 1]
      ‹placement = random | regular›; ‹test = false | true›; ‹mobile = true | false›
    }
    output s = mean(spin of plasma)`,
  "pic without a grid": `
    simulation pic { duration = 10 fs }
    field pulse: laser {
      a0 = 50; wavelength = 1 um; duration = 5 fs; ‹envelope = gaussian | sin2›; ‹ellipticity = 0 | 0.3›; ‹phase = 0 | 0.7›
    }
    species beam: positron { particles = 3; momentum = [-1 GeV/c, 0, 0]; ‹position = [0, 0, 0] | [1 um, 0, 0]› }
    species nuclei: ion { particles = 1; Z = 2; mass = 4 m_u; ‹charge = 2 q_e | q_e› }
    species light: photon {}
    species pairs: electron {}
    process compton { ‹collapse = false | true› }
    process breit_wheeler { ‹collapse = false | true› }`,
  vacuum: `
    simulation vacuum { duration = 1 fs; ‹order = 13 | 11›; ‹tolerance = 1e-6 | 1e-5›; ‹precision = f64 | f32› }
    grid { x = 0..1 um; cells = [32] }
    field wave: initial { E = [0, 1e-3 E_S * sin(2 pi * x / 1 um), 0] }
    process heisenberg_euler { ‹photons = [4, 6] | [4]› }`,
  dirac: `
    simulation dirac { duration = 1 t_C; ‹components = 2 | 4›; ‹precision = f64 | f32› }
    grid { x = -8 l_C..8 l_C; cells = [32] }
    species packet: electron { width = 1 l_C }`,
  worldline: `
    simulation worldline {
      ‹matter = spinor | scalar›; ‹accuracy = 1 % | 2 %›; ‹points = 64 | 32›; ‹coupling = alpha | 0.1›; ‹precision = f64 | f32›
    }
    field magnet: potential { A = [0, 0.1 B_S * x, 0] }
    output shift = velocity_shift([0, 0, 0], [0, 0.1 mc, 0], [1, 0, 0])`,
};

const SETTING = /‹(\w+) = (.*?) \| (.*?)›/g;

/** What decides a run: its kernels, its plan, and the numbers that the host hands them. */
function essence(source) {
  const { program, wasm } = draftProgram(analyse(source));
  const formulas = bindParams(program);
  const numbers = new Set(program.formulas.map((_, k) => formulas.get(k)));
  return JSON.stringify([wasm.source, Simulation.plan(program), [...numbers].sort()]);
}

for (const [name, script] of Object.entries(SCRIPTS)) {
  Deno.test(`the defaults of ${name} are the documented ones, and other values change the run`, () => {
    const implicit = essence(script.replace(SETTING, ""));
    assert.ok(essence(script.replace(SETTING, "$1 = $2")) === implicit, "writing the defaults changes the run");
    for (const { 0: text, 1: key, 3: other, index } of script.matchAll(SETTING)) {
      const changed = `${script.slice(0, index)}${key} = ${other}${script.slice(index + text.length)}`;
      assert.ok(essence(changed.replace(SETTING, "")) !== implicit, `${key} = ${other} changes nothing`);
    }
  });
}
