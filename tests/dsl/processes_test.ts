// What is said of processes before a run starts.
import assert from "node:assert/strict";
import { analyse } from "../../dsl/mod.ts";
import { draftProgram } from "../../kernels/mod.ts";
import { Simulation } from "../../runtime/mod.ts";

const START = "simulation pic { duration = 1 fs }\n";
const BEAM = "species beam: electron { particles = 9; momentum = [normal(100, 1) * 1 MeV/c, 0, 0] }\n";
const LIGHT = "species light: photon { particles = 1; momentum = [0.9 MeV/c, 0, 0] }\n";
const PAIR = "species minus: electron {}\nspecies plus: positron {}\n";
const GOLD = "species gold: atom { Z = 79; density = 6e22 cm^-3 }\n";
const ION = "species nuclei: ion { charge = q_e; mass = m_p; particles = 1 }\n";
const GRID = "grid { x = 0..1 um; cells = [8] }\n";
const magnet = (strength) => `field magnet: prescribed { B = [0, 0, ${strength}] }\n`;

function warningsOf(script) {
  const { program } = draftProgram(analyse(START + script), undefined, []);
  return Simulation.plan(program).warnings.filter(({ code }) => code === "idle-process").map(({ message }) => message);
}

Deno.test("a process that can never fire is warned of, with the reason", () => {
  const cases = [
    [`${BEAM}${LIGHT}process compton {}`, /`compton` can never fire: the script has no field/],
    [`${magnet("1 T")}${PAIR}species light: photon {}\nprocess breit_wheeler {}`, /0 particles in `light`/],
    [`${magnet("0.01 B_S")}${PAIR}${LIGHT}process breit_wheeler {}`, /χ > 0.04.*900 keV stay below χ = 0.035/],
    [`${GOLD}${PAIR}${LIGHT}process bethe_heitler {}`, /needs 1.02 MeV.*more than 900 keV/],
    [`${GOLD}${BEAM}${LIGHT}process bremsstrahlung { min_energy = 1 GeV }`, /needs 1 GeV.*more than 109 MeV/],
    [`${magnet("1 T")}${BEAM}${LIGHT}process compton { min_energy = 1 GeV }`, /never keep a photon/],
    [`${GOLD.replace("6e22", "0")}${BEAM}${LIGHT}process bremsstrahlung {}`, /`density` of `gold` is 0/],
    [`${magnet("1 T")}${LIGHT}process birefringence {}`, /Stokes vector of 0/],
    [`${LIGHT}process conversion { rate = 0 }`, /`rate` is 0/],
  ];
  for (const [script, expected] of cases) {
    const warnings = warningsOf(script);
    assert.equal(warnings.length, 1, script);
    assert.match(warnings[0], expected);
  }
});

Deno.test("a process that may fire is not", () => {
  const scripts = [
    `${magnet("0.03 B_S")}${PAIR}${LIGHT}process breit_wheeler {}`,
    `${GOLD}${BEAM}${PAIR}${LIGHT}process bethe_heitler { electrons = minus }\nprocess bremsstrahlung {}`,
    `${GOLD}${BEAM}${LIGHT}field gap: prescribed { E = [1 V/m, 0, 0] }\nprocess bremsstrahlung { min_energy = 1 GeV }`,
    `${GRID}${BEAM}${LIGHT}process compton {}`,
  ];
  for (const script of scripts) assert.deepEqual(warningsOf(script), [], script);
});

Deno.test("a process that cannot be honoured is one error, which says why", () => {
  const cases = [
    [`${BEAM}process conversion { rate = 1 / 1 fs }`, /Removing `beam` would not conserve charge/],
    [`${BEAM}${PAIR}process conversion { on = beam; into = plus; rate = 1 / 1 fs }`, /would not conserve charge/],
    [`${BEAM}process conversion { on = beam; into = beam; rate = 1 / 1 fs }`, /into itself/],
    [`${LIGHT}process conversion { rate = gamma / 1 fs }`, /photons of `light` have no `gamma`/],
    [`${LIGHT}process conversion { rate = -1 / 1 fs }`, /0 or more/],
    [`${BEAM}process force { force = momentum }`, /`force` needs/],
    [`${BEAM}${LIGHT}process bremsstrahlung {}`, /kind `atom` or `ion` to hit/],
    [`${BEAM}${LIGHT}${GOLD}${ION}process bremsstrahlung {}`, /could be `nuclei` or `gold`/],
    [`${BEAM}${LIGHT}${ION}process bremsstrahlung {}`, /Without a grid/],
    [`${GRID}${BEAM}${LIGHT}${ION}process bremsstrahlung {}`, /needs `Z`/],
    [`${BEAM}${LIGHT}${GOLD}process bremsstrahlung {}\nprocess bremsstrahlung {}`, /twice/],
    [`${PAIR}${LIGHT}process breit_wheeler { boost = 0.5 }`, /1 or more, but is 0.5/],
    [`${GOLD}output n = count(gold)`, /only a density of atoms/],
    [ION.replace("particles = 1", "particles = 1; spin = [1, 0, 0]"), /needs `g_factor`/],
  ];
  for (const [script, expected] of cases) {
    assert.throws(() => analyse(START + script), ({ diagnostics }) => {
      assert.equal(diagnostics.length, 1, script);
      assert.match(diagnostics[0].message, expected);
      return true;
    }, script);
  }
});
