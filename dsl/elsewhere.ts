// What Python, Smilei, EPOCH and papers call things that this language has too, and what to write here.

/** Each row lists words, parted by spaces. */
function byWord<Entry>(rows: Record<string, Entry>): ReadonlyMap<string, Entry> {
  return new Map(Object.entries(rows).flatMap(([words, entry]) => words.split(" ").map((word) => [word, entry])));
}

const CRITICAL = "The critical density depends on the wavelength: write `critical_density(0.8 um)`";
const IMAGINARY = "The imaginary unit is `i`, and takes a `*`: `2 * i`";
const ATOMIC_MASS = "The atomic mass unit is `m_u`";
const CONDITIONAL = "Write `if(condition, a, b)`";
const LASER = "Write `field NAME: laser { ... }`";

const ADVICE = {
  declaration: byWord({
    "import from using include": "Remove it: functions and constants such as `sqrt` and `pi` are built in",
    "def function fn": "A function is one formula: `let f(a, b) = a * b`",
    "print plot diagnostic DiagScalar DiagFields DiagParticleBinning": "Write `output name = value`",
    "assert check": "Write `expect value < limit`",
    "for while": "There are no loops. An output can sweep: `output a = f(k) for k in points(0..1, 5)`",
    "if": `A script has no branches, but a formula has. ${CONDITIONAL}`,
    "laser Laser LaserPlanar1D LaserGaussian2D LaserGaussian3D": LASER,
    "electron positron photon ion plasma beam": "Write `species NAME: electron { ... }`, or another kind",
    "begin": "A block is a head and its settings in braces: `species NAME: electron { ... }`",
  }),
  name: byWord({
    "e": "The elementary charge is `q_e`, and Euler's number is `exp(1)`",
    "qe": "The elementary charge is `q_e`",
    "me": "The electron's mass is `m_e`",
    "mp": "The proton's mass is `m_p`",
    "amu": ATOMIC_MASS,
    "kb kB": "Boltzmann's constant is `k_B`",
    "epsilon0 epsilon_0 ε0 ε_0": "Write `eps0`",
    "μ0 μ_0": "Write `mu0`",
    "α": "Write `alpha`",
    "χ": "Write `chi`",
    "γ": "Write `gamma`",
    "h": "Planck's constant is `2 pi * hbar`",
    "j": IMAGINARY,
    "r": "Write the radius out: `sqrt(x^2 + y^2)`",
    "yes": "Write `true`",
    "no": "Write `false`",
    "np numpy math scipy": "Functions and constants take no prefix: `pi`, `sqrt(2)`",
    "nc n_c n_crit ncrit critical": CRITICAL,
    "femto pico nano micro milli": "Put a unit after the number, with no `*`: `50 fs`, `10 um`",
    "rho": "In a `pic` simulation, the charge density is `charge_density`",
    "psi ψ": "A wave function's components are `psi1` to `psi4`, and the sum of their squares is `density`",
  }),
  function: byWord({
    "ln": "The natural logarithm is `log`",
    "log10": "Write `log(x) / log(10)`",
    "pow": "Write `a^b`",
    "round": "Write `floor(x + 0.5)`",
    "ceil": "Write `-floor(-x)`",
    "arctan arcsin arccos": "Write `atan`, `asin` or `acos`",
    "average avg": "Write `mean(FORMULA of SET)`",
    "len size": "Write `count(SET)`, or `macroparticles(SET)` for the simulated ones",
    "histogram hist": "Write `count(SET by bins(FORMULA, low..high, n))`",
    "linspace range arange": "Write `points(low..high, n)`",
    "heaviside step theta": "A comparison is 1 or 0, so a step is `(x > 0)`",
    "gauss gaussian":
      "A Gaussian profile is `exp(-((x - centre) / width)^2)`, and a random number `normal(mean, sigma)`",
    "random rand": "Write `uniform(low, high)` or `normal(mean, sigma)`",
    "refractive_index":
      "In a `worldline` simulation, n − 1 is `velocity_shift(position, photon_momentum, polarization)`",
  }),
  unit: byWord({
    "to": "A range is `low..high`",
    "if": CONDITIONAL,
    "j": IMAGINARY,
    "nc n_c": `${CRITICAL}, after a \`*\``,
    "u amu Da": ATOMIC_MASS,
    "μ": "A unit has no spaces inside: `μm`",
    "d D": "The exponent of a number follows an `e`: `1e-6`",
    "e": "The elementary charge is `q_e`; the exponent of a number has no spaces: `1e-6`",
    "steps step": "Give a time, such as `1 fs`; `sauter check` shows the length of a step",
  }),
};

const MISDECODED = /Â[\u00a0-\u00bfμ]|Ã[—–]|[ÎÏ][¼»€]|â[€ˆ]|\ufffd/;

/** What to write for a word that this language does not have, if it is known what it stands for. */
export function adviceOn(sort: keyof typeof ADVICE, word: string): string | undefined {
  const cyrillic = /^[\w\u0430\u0435\u043e\u0440\u0441\u0443\u0445АВЕКМНОРСТХ]+$/.test(word) && /\W/.exec(word);
  if (cyrillic) return `Its \`${cyrillic[0]}\` is a Cyrillic letter: type the word again in Latin ones`;
  if (MISDECODED.test(word)) return "This was garbled by saving the file in another encoding: type it again";
  return ADVICE[sort].get(word.normalize("NFKC"));
}

const AS_VECTOR = "Set the whole vector, as in";

/** The key that a word stands for, and what to say if its name is not enough. The first that a block has applies. */
// deno-fmt-ignore
const KEYS: readonly (readonly [words: string, key: string, help?: string])[] = [
  ["time t_end t_max tmax simulation_time fwhm FWHM tau τ pulse_length", "duration"],
  ["dt timestep time_step", "step"],
  ["maxwell_solver", "solver"],
  ["random_seed", "seed"],
  ["nx ny nz number_of_cells n_cells", "cells", "Give a count for each axis: `cells = [64, 32]`"],
  ["dx dy dz cell_length resolution", "cells", "Give the number of cells, which is the length over the spacing"],
  ["x_min x_max xmin xmax grid_length length", "x", "Give both ends: `x = 0..10 um`"],
  ["y_min y_max ymin ymax", "y", "Give both ends: `y = 0..10 um`"],
  ["z_min z_max zmin zmax", "z", "Give both ends: `z = 0..10 um`"],
  ["bc boundaries boundary_conditions EM_boundary_conditions", "boundary"],
  ["ppc particles_per_cell npart_per_cell", "per_cell"],
  ["number_density n0", "density"],
  ["npart n_particles macroparticles", "particles"],
  ["temp temp_ev T", "temperature", "Give an energy or kelvin: `temperature = 100 eV`"],
  ["is_test zero_current", "test"],
  ["atomic_number", "Z"],
  ["charge", "number", "The kind fixes a particle's charge. For a bunch's, write `number = 100 pC / q_e`"],
  ["energy kinetic_energy", "momentum", "Give a vector, such as `momentum = [1 GeV/c, 0, 0]`"],
  ["gamma velocity mean_velocity", "momentum", "Give γ v/c in units of `mc`: `momentum = [100 mc, 0, 0]`"],
  ["p px py pz drift drift_x drift_y drift_z", "momentum", `${AS_VECTOR} \`momentum = [1 MeV/c, 0, 0]\``],
  ["lambda λ lambda0", "wavelength"],
  ["omega ω frequency", "wavelength", "Write `wavelength = 2 pi * c / omega`"],
  ["w0 spot spot_size", "waist"],
  ["I0 intensity_w_cm2", "intensity", "Give it with its unit: `intensity = 1e20 W/cm^2`"],
  ["Ex Ey Ez E_x E_y E_z ex ey ez", "E", `${AS_VECTOR} \`E = [0, 1 V/m, 0]\``],
  ["Bx By Bz B_x B_y B_z bx by bz", "B", `${AS_VECTOR} \`B = [0, 0, 1 T]\``],
  ["B", "A", "Give a potential whose curl is the field: for B0 along z, `A = [0, B0 * x, 0]`"],
  ["E", "phi", "Give a potential: for E0 along x, `phi = -E0 * x` or `A = [-E0 * t, 0, 0]`"],
  ["sigma σ", "width"],
  ["psi ψ", "envelope", "A wave function of your own is `envelope` times `spinor`"],
  ["order", "photons", "List the terms by their number of photons: `photons = [4, 6]`"],
];

/** Which of a block's `keys` another code calls `word`. */
export function keyFor(word: string, keys: readonly string[]): { key: string; help?: string } | undefined {
  const row = KEYS.find(([words, key]) => keys.includes(key) && words.split(" ").includes(word));
  return row && { key: row[1], help: row[2] };
}

const SYNONYMS = byWord({
  "open outflow remove pml PML silver-muller simple_outflow simple_laser": "absorbing",
  "reflect reflective conduct": "reflecting",
  "double": "f64",
  "single float": "f32",
  "fermion": "spinor",
  "boson": "scalar",
  "nonlinear_compton photon_emission synchrotron": "compton",
  "pair_production multiphoton_Breit_Wheeler": "breit_wheeler",
  "landau_lifshitz": "radiation_reaction",
  "euler_heisenberg": "heisenberg_euler",
  "schwinger": "pair_creation",
});

/** Which of the kinds or words in `choices` others call `word`. */
export function synonymOf(word: string, choices: readonly string[]): string | undefined {
  return choices.find((choice) => choice === SYNONYMS.get(word));
}

const PORT = "Write it again as a script: docs/switching.md gives the key for each of its settings";
const OTHER_FILES: readonly (readonly [RegExp, string, string])[] = [
  [/^\{\\rtf/, "a document in Rich Text Format", "Save it as plain text"],
  [/^[ \t]*begin:\w+/m, "an input deck of EPOCH", PORT],
  [/^Main *\(/m, "a namelist of Smilei", PORT],
  [/^<(?:!doctype|html)/im, "a web page", "Download the raw file, or copy the script's text out of the page"],
];

/** What a text is if it is no script at all, where that shows, and the cure. */
export function otherFile(text: string): { start: number; end: number; what: string; help: string } | undefined {
  const isScript = /^[ \t]*simulation[ \t]+\w+\s*\{/m.test(text);
  for (const [sign, what, help] of isScript ? [] : OTHER_FILES) {
    const found = sign.exec(text);
    if (found) return { start: found.index, end: found.index + found[0].length, what, help };
  }
}
