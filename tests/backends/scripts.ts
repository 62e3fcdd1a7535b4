// Scripts that reach every kernel, and what it means for two backends to agree on them.
import { assertNear } from "../support/run.ts";

export const GPU = { backend: "webgpu" };
/** An 8000th of the usual binding, and a dispatch that reaches 256 items. */
export const CRAMPED = { ...GPU, gpu: { limits: { bindingBytes: 2 ** 14, workgroups: 2 } } };

/** A warm, drifting plasma in a wave, with a laser field on top. Nothing in its steps is random. */
export function plasma(cells) {
  const axes = ["x", "y", "z"].slice(0, cells.length);
  return `
    param crowd = 3
    param steps = 20
    ${axes.map((axis, k) => `param n${axis} = ${cells[k]}`).join("\n")}
    let n0 = 1e21 cm^-3
    let dx = 0.03 um
    let side = nx * dx
    let k = 2 pi / side
    simulation pic { duration = steps * 0.5 * dx / c; step = 0.5 * dx / c }
    grid { ${axes.map((axis, k) => `${axis} = 0..n${axis} * dx * ${1 + k / 10}`).join("; ")}; cells = [${
    axes.map((axis) => `n${axis}`)
  }] }
    field wave: initial { E = [0, 1e12 V/m * sin(k * x), 0]; B = [1000 T, 0, 3000 T * sin(k * x)] }
    field push: prescribed { E = [0, 0, 1e12 V/m * cos(k * (x - c * t))] }
    species nuclei: ion { Z = 2; mass = 100 m_e; density = n0 / 2 * (1.5 + sin(k * x)); per_cell = crowd; placement = regular }
    species hot: electron { density = n0; per_cell = crowd; temperature = 0.5 mc2; momentum = [1 mc, -1 mc, 0.5 mc]; spin = [0, 0.6, 0.8] }
    process radiation_reaction { model = quantum }
    output simulated = macroparticles([hot, nuclei])
    output spins = mean(spin of hot) every 5 * dx / c
    output spread = std(momentum of hot where x > side / 4)
    output fastest = max(gamma of hot)
    output lowest = min(E of grid)
    output stored = field_energy
    output lost = radiated_energy
    output along = mean(kinetic_energy of [hot, nuclei] by bins(x, 0..side, 2))
    output fields = mean([E.y, c * B.z] of grid by bins(x, 0..side, nx))
    output ripple = std(density(hot) of grid)
    output flow = integral(J of grid)
    output gauss = max(abs(gauss_error) of grid) / (q_e * n0)
    output drift = energy_error
  `;
}

/** Electrons at χ near 4 radiate, and their photons make pairs that radiate in turn. */
export function cascade(hasGrid) {
  return `
    param seeds = 300
    param steps = 24
    param cells = 48
    let ω = 2 pi * c / 1 um
    let side = 16 * c / ω
    simulation pic { duration = 2.4 / ω; step = 2.4 / ω / steps }
    ${hasGrid ? "grid { x = 0..side; y = 0..side; cells = [8, cells] }" : ""}
    field magnet: ${hasGrid ? "initial" : "prescribed"} { B = [0, 0, 2e-3 B_S] }
    species minus: electron {
      particles = seeds; number = 1e9${hasGrid ? " / 1 m" : ""}; spin = [0, 0, 1]
      position = [uniform(0, side), uniform(0, side), 0]; momentum = [0, 2000 mc, 0]
    }
    species plus: positron {}
    species light: photon {}
    process compton { min_energy = 2 mc2 }
    process breit_wheeler {}
    output photons = macroparticles(light) every 0.8 / ω
    output positrons = macroparticles(plus)
    output electrons = macroparticles(minus)
    output deepest = max(generation of light)
    output energy_left = mean(energy of minus) in mc2
    output linear = mean(xi3 of light)
    output spectrum = count(light by [log_bins(energy, 2 mc2..2000 mc2, 40), bins(xi3, -1..1, 30)])
    output drift = energy_error
    ${hasGrid ? "output gauss = max(abs(gauss_error) of grid) / max(abs(charge_density) of grid)" : ""}
  `;
}

/** Each number of each output is within `relative` of the largest number of that output. */
export function assertAgree(actual, expected, relative, names = Object.keys(expected.outputs)) {
  for (const name of names) {
    const [ours, theirs] = [actual, expected].map(({ outputs }) =>
      [outputs[name].series ?? outputs[name].value].flat(Infinity)
    );
    const size = Math.max(...theirs.map(Math.abs));
    theirs.forEach((value, k) => assertNear(ours[k], value, relative * size, `${name}[${k}]`));
  }
}
