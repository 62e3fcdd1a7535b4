// PIC scripts for runs on several ranks. Their outputs are sums of many rounded terms, which would show any change in a
// particle or a field, and in the order of summing.
import { crowdedBox } from "./open_grid.ts";
import { box, UNITS } from "./scripts.ts";

const fingerprints = (set) => `
  output sums = sum([x / ℓ, momentum.y / mc, energy / mc2, id] of ${set}) every 3.3 * τ
  output spread = std(momentum of ${set} by bins(x, -2 * ℓ..4 * ℓ, 3))
  output counts = macroparticles(${set}) every 3.3 * τ
`;

const FIELDS = `
  output fields = std([E.x / E1, E.y / E1, B.z / B1, J.y / (q_e * n1 * c), gauss_error / (q_e * n1)] of grid)
  output held = field_energy every 3.3 * τ
`;

/** A hot plasma, and a dense cloud that flies along the last axis and round the box, so that the load moves. */
export function periodicPlasma(dimensions) {
  const last = "xyz"[dimensions - 1];
  const along = [..."xyz"].map((axis) => axis === last ? 5 : 0.5);
  return `${UNITS} ${box(dimensions)}
    param steps = 70; param crowd = 24
    simulation pic { duration = steps * 0.16 * τ; step = 0.16 * τ }
    let cloud = 0.02 * n1 * (${last} < low.${last} + (high.${last} - low.${last}) / 4)
    species electrons: electron { density = 0.3 * n1; per_cell = 1; temperature = 0.5 mc2 }
    species fast: positron { density = cloud; per_cell = crowd; temperature = 0.1 mc2; momentum = [${along}] * mc }
    ${fingerprints("[electrons, fast]")} ${FIELDS}
    output budget = energy_error
  `;
}

/** Sides, a laser, a bunch with its own field, a target of ions, merging with and without charge, and dumps. */
export function everything({ cells, ...setup }) {
  const more = `
    species light: photon { density = n1; per_cell = 6; momentum = [2 + x / (30 * ℓ), 1, 0.3] * mc }
    species gold: ion { Z = 79; mass = 197 m_u; density = 1e5 * n1 * (2 + sin(x / ℓ)); per_cell = 1; test = true }
    process bremsstrahlung { on = electrons; target = gold; min_energy = 1 keV }
    process merging { on = [electrons, light]; max_particles = most }
    ${fingerprints("[electrons, ions, bunch, light]")} ${FIELDS}
    output picture = mesh(E + J * τ / eps0) every 3.3 * τ
    output paths = tracks(bunch, 5) every 3.3 * τ
    output born = particles(light where generation > 0) every 3.3 * τ
  `;
  const script = crowdedBox({ ...setup, more });
  return `param most = 1000\n${cells ? script.replace(/cells = \[.*?\]/, `cells = [${cells}]`) : script}`;
}

export const SEEDS = "x,y,px (mc),pz (mc)\n1e-7,0,500,100\n0,1e-7,-300,900\n0,0,1000,0\n";

/** A cascade without a grid. Its seeds come from a file too, and its photons merge. */
export const FREE_CASCADE = `${UNITS}
  simulation pic { duration = 8 * τ; step = 0.1 * τ }
  field magnet: prescribed { B = [300, -500, 800] * B1 }
  species electrons: electron { particles = 1803; position = [normal(0, ℓ), 0, 0]; temperature = 300 mc2 }
  species positrons: positron { file = "seeds.csv" }
  species light: photon {}
  process compton { min_energy = 20 mc2 }
  process breit_wheeler {}
  process merging { on = light; max_particles = 1500 }
  ${fingerprints("[electrons, positrons, light]")}
  output budget = [energy_error, radiated_energy / sum(energy of light)]
`;
