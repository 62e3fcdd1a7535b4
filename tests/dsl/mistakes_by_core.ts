// What people who know Python, Smilei or EPOCH, or who copy from a paper, get wrong in each core. Each row: a script,
// with ‹ › round what must be underlined; part of the message; part of the help; and the edit that they lead to. That is
// a new text for the underlined part, or an old and a new text.
import { BEAM, SIMULATION as S } from "./support.ts";

const B = S + BEAM;
const G = `${S}grid { x = 0..10 um; cells = [320] }\n`;
const grid = (keys) => `${S}grid { ${keys} }`;
const plasma = (keys, kind = "electron") => `${G}species a: ${kind} { ${keys} }`;
const density = (formula) => plasma(`per_cell = 4; density = ${formula}`);
const ion = (keys) => plasma(`density = 1e18/cm^3; per_cell = 4; ${keys}`, "ion");
const bunch = (keys) => `${S}species a: electron { particles = 10; ${keys} }`;
const laser = (keys) => `${S}field p: laser { ${keys} }`;
const wave = (keys) => laser(`a0 = 1; wavelength = 1 um; ${keys}`);

const BOX = "grid { x = 0..20 um; cells = [400] }\n";
const V = `simulation vacuum { duration = 10 fs }\n${BOX}`;
const initial = (formula) => `field p: initial { E = ${formula} }\n`;
const RIPPLE = initial("[0, 0.1 E_S * sin(2 pi * x / 1 um), 0]");

const LINE = "grid { x = -50 l_C..50 l_C; cells = [256] }\n";
const D = `simulation dirac { duration = 10 t_C }\n${LINE}`;
const state = (keys) => `${D}species one: electron { ${keys} }\n`;
const PACKET = state("width = 5 l_C");
const potential = (keys) => `${PACKET}field f: potential { ${keys} }`;

const MAGNET = "field m: potential { A = [0, 0.1 B_S * x, 0] }\n";
const W = `simulation worldline {}\n${MAGNET}`;
const LAGRANGIAN = "output a = lagrangian([0, 0, 0])";
const loops = (keys) => `simulation worldline { ${keys} }\n${MAGNET}${LAGRANGIAN}`;
const background = (block) => `simulation worldline {}\nfield m: ${block}\n${LAGRANGIAN}`;
const shift = (rest) => `${W}output a = velocity_shift([0, 0, 0], ${rest})`;

// deno-fmt-ignore
export const MISTAKES_BY_CORE = {
  "any core, from Python": [
    [`‹import› numpy as np\n${S}`, "`import`", "built in", ["import numpy as np", ""]],
    [`${S}output a = np.sqrt‹(›2)`, "found `(`", "no prefix: `sqrt(...)`", ["np.", ""]],
    [`${S}output a = 2 * ‹math›.pi`, "`math`", "no prefix", ["math.", ""]],
    [`${S}‹def› f(u):\n  return u * 2\noutput a = f(1)`, "`def`", "`let f(a, b) =", ["def f(u):\n  return", "let f(u) ="]],
    [`${S}let f = lambda ‹u›: u * 2\noutput a = f(1)`, "found `u`", "`let f(a, b) =", [" = lambda u:", "(u) ="]],
    [`${S}output a = 1 ‹if› 2 > 1 else 0`, "`if`", "`if(condition, a, b)`", ["1 if 2 > 1 else 0", "if(2 > 1, 1, 0)"]],
    [`${S}output a = 7 % ‹2›`, "found `2`", "`mod(a, b)`", ["7 % 2", "mod(7, 2)"]],
    [`${S}‹""" My first›\nrun """`, "a declaration", "`#`", ['""" My first\nrun """', "# My first\n# run"]],
    [`${S}‹for› k in range(3):\n  output a = 1`, "found `for`", "for k in points(", ["for k in range(3):", ""]],
    [`${S}‹print›(1)`, "`print`", "`output name = value`", "output a = "],
    [`${S}‹assert› 2 > 1`, "`assert`", "`expect", "expect"],
  ],
  "any core, from a paper or another file": [
    [`${S}output a = 1e22 W ‹cm›⁻²`, "found `cm`", "`*` in place of the space", ["W cm", "W*cm"]],
    [`${S}output a = 1e22 ‹Wcm›⁻²`, "Unknown unit", "W*cm", "W*cm"],
    [`${S}output a = 1e18 cm‹−3›`, "lost its `^`", "`1e18 cm^-3`", "^-3"],
    [`${S}output a = 5 × ‹1022› W/cm²`, "no longer raised", "`10^22`", "10^22"],
    [`${S}output a = 5×‹10−3›`, "no longer raised", "`10^-3`", "10^-3"],
    [`${S}output a = 10^‹{›22} W/cm^2`, "found `{`", "no braces", ["{22}", "22"]],
    [`${S}output a = 0.8 ‹\\mu› m`, "`\\mu`", "LaTeX", ["\\mu m", "um"]],
    [`${S}output a = ‹½› * 3`, "`½`", "`1/2`", "1/2"],
    [`${S}output a = ‹ε₀›`, "Unknown name", "`eps0`", "eps0"],
    [`${S}output a = 1 keV + ‹1 mc²›`, "Cannot add", "`mc2`", "1 mc2"],
    [`${S}output a = 3 ‹\u0441m›`, "Unknown unit", "Cyrillic", "cm"],
    [`${S}output a = 2 ‹Âµm›`, "Unknown unit", "encoding", "µm"],
    [`${S}‹!› as in EPOCH`, "found `!`", "`#`", "#"],
    ["‹begin:control›\n  nx = 100\n  t_end = 50 * femto\nend:control", "deck of EPOCH", "docs/switching.md", [/[^]+/, S]],
    ['l0 = 2. * math.pi\n‹Main(›\n  geometry = "1Dcartesian",\n)', "namelist of Smilei", "docs/switching.md", [/[^]+/, S]],
    ["‹{\\rtf›1\\ansi\n\\f0 simulation pic \\{ duration = 1 fs \\}}", "Rich Text", "plain text", [/[^]+/, S]],
  ],
  "pic": [
    ["simulation pic { ‹t_end› = 50 fs }", "did you mean `duration`?", "`duration`", "duration"],
    ["simulation pic { duration = 50 * ‹femto› }", "`femto`", "`50 fs`", ["* femto", "fs"]],
    ["simulation pic { duration = 5 fs; pusher = ‹higuera-cary› }", "`higuera_cary`?", "`vay`", "higuera_cary"],
    [grid("x = 0..10 * ‹micron›; cells = 8"), "`micron`", "`10 um`", ["* micron", "um"]],
    [grid("‹x_min› = 0; x_max = 1 um; cells = 8"), "`x`?", "`x = 0..10 um`", ["x_min = 0; x_max = ", "x = 0.."]],
    [grid("x = 0..1 um; ‹nx› = 100"), "did you mean `cells`?", "`cells = [", "cells"],
    [grid("x = 0..1 um; y = 0..1 um; cells = 64 ‹x› 32"), "not a unit", "`[64, 32]`", ["64 x 32", "[64, 32]"]],
    [grid("x = 0..1 um; cells = 8; boundary = ‹silver-muller›"), "`absorbing`?", "`periodic`", "absorbing"],
    [plasma("density = 1e18/cm^3; ‹particles_per_cell› = 4"), "`per_cell`?", "`per_cell`", "per_cell"],
    [density("‹0.01›"), "a pure number", "`critical_density(", "0.01 * critical_density(1 um)"],
    [density("0.01 * ‹n_c›"), "`n_c`", "`critical_density(0.8 um)`", "critical_density(0.8 um)"],
    [density("if(x ‹gt› 1 um, 1e18/cm^3, 0)"), "found `gt`", "`>`", ">"],
    [ion("Z = 1; mass = ‹1836›"), "needs a mass", "`m_e`", "1836 m_e"],
    [ion("Z = 13; mass = 27 ‹amu›"), "`amu`", "`m_u`", "m_u"],
    [ion("charge = ‹1›; mass = m_p"), "needs a charge", "`q_e`", "1 q_e"],
    [ion("Z = ‹197›; mass = 197 m_u"), "118 at most", "not the mass number", "79"],
    [plasma("Z = ‹200›; density = 3e22/cm^3", "atom"), "118 at most", "82 for lead", "82"],
    [plasma("Z = 13; density = ‹2.7 g/cm^3›", "atom"), "a mass density", "`27 m_u`", "2.7 g/cm^3 / 27 m_u"],
    [bunch("‹energy› = 1 GeV"), "`momentum`?", "`momentum = [1 GeV/c, 0, 0]`", ["energy = 1 GeV", "momentum = [1 GeV/c, 0, 0]"]],
    [bunch("number = ‹100 pC›"), "is a charge", "`q_e`", "100 pC / q_e"],
    [bunch("spin = ‹up›"), "`up`", "a vector", "[0, 0, 1]"],
    [`${S}‹laser› { a0 = 1; wavelength = 1 um }`, "`laser`", "`field NAME: laser", "field p: laser"],
    [laser("a0 = 1; ‹lambda› = 1 um"), "`wavelength`?", "`wavelength`", "wavelength"],
    [laser("intensity = ‹1e20›; wavelength = 1 um"), "needs an intensity", "`W/cm^2`", "1e20 W/cm^2"],
    [wave("direction = -‹x›"), "the coordinate `x`", "a vector", "[1, 0, 0]"],
    [`${B}output a = mean(‹px› of beam)`, "`momentum.x`?", "`momentum.x`", "momentum.x"],
    [`${B}output a = ‹histogram›(energy of beam)`, "`histogram`", "`count(SET by bins(", [/histogram.*/, "count(beam by bins(energy, 0..2 GeV, 9))"]],
    [`${B}output a = count(beam) every 10 ‹steps›`, "`steps`", "Give a time", "fs"],
    [`${B}output a = mean(energy of beam) ‹[›MeV]`, "found `[`", "`in MeV`", ["[MeV]", "in MeV"]],
    [`${G}output a = mesh(‹E_y›)`, "`E.y`?", "`E.y`", "E.y"],
  ],
  "vacuum": [
    [`simulation ‹vacuum› { duration = 10 fs }\n${RIPPLE}`, "needs a grid", "`grid { x =", ["field", `${BOX}field`]],
    [`simulation vacuum { duration = 10 fs; order = ‹14› }\n${BOX}${RIPPLE}`, "1..13", "`order = spectral`", "spectral"],
    [`simulation vacuum { duration = 10 fs; step = ‹1 fs› }\n${BOX}${RIPPLE}`, "too long", "leave it out", ["; step = 1 fs", ""]],
    [`${V}field m: ‹prescribed› { B = [0, 0, 1 T] }`, "belongs to `pic`", "`initial`", "initial"],
    [`${V}${RIPPLE}process ‹euler_heisenberg› {}`, "`heisenberg_euler`?", "`heisenberg_euler`", "heisenberg_euler"],
    [`${V}${RIPPLE}process heisenberg_euler { ‹order› = 4 }`, "`photons`?", "`photons = [4, 6]`", "photons"],
    [`${V}field ‹p›: laser { a0 = 1; wavelength = 1 um; duration = 10 fs }`, "cut by the periodic sides along x", "`focus`", ["a0 = 1", "a0 = 1; focus = [10 um, 0, 0]"]],
    [`${V}field ‹p›: laser { a0 = 1; wavelength = 0.9 um }`, "cut by the periodic sides", "a whole number", ["0.9 um", "1 um"]],
    [`${V}field ‹p›: laser { a0 = 1; wavelength = 40 um / 41; phase = 90 deg }`, "cut by the periodic sides", "`boundary = absorbing`", ["[400]", "[400]; boundary = absorbing"]],
    [V + initial("[0, 0.1 E_S * sin(2 pi * (x - c * ‹t›) / 1 um), 0]"), "the coordinate `t`", "`x`, `y` and `z`", [" - c * t", ""]],
    [V + initial("‹[0, 0.1 E_S * exp(2 pi * i * x / 1 um), 0]›"), "is complex", "`re(...)`", [/exp\(.*\)/, "re($&)"]],
    [`${V}${initial("‹[0, 2 E_S * sin(2 pi * x / 1 um), 0]›")}process heisenberg_euler {}`, "expansion fails", "weaker field", ["2 E_S", "0.02 E_S"]],
    [`${V}${RIPPLE}output a = count(‹photons›)`, "Unknown species", "`signal_photons`", ["count(photons)", "signal_photons"]],
    [`${V}${RIPPLE}output a = ‹energy_error›`, "belongs to `pic`", "`field_energy`", "field_energy"],
    [`${V}${RIPPLE}output a = integral(‹E›^2 of grid)`, "is a vector", "`norm(...)`", "norm(E)"],
    [`${V}${RIPPLE}output a = field_energy in ‹J›`, "an energy per area", "`J/m^2`", "J/m^2"],
  ],
  "dirac": [
    [`simulation ‹dirac› { duration = 10 t_C }\n${LINE}`, "nothing to evolve", "`process pair_creation {}`", ["grid", "process pair_creation {}\ngrid"]],
    [`${D}process ‹schwinger› {}`, "`pair_creation`?", "`pair_creation`", "pair_creation"],
    [state("‹sigma› = 5 l_C"), "`width`?", "`width`", "width"],
    [state("‹psi› = exp(-(x / 5 l_C)^2)"), "`envelope`?", "`spinor`", "envelope"],
    [state("envelope = exp(-(x / 5 l_C)^2 + 1‹j› * x / l_C)"), "`j`", "`2 * i`", " * i"],
    [state("width = 5 l_C; position = ‹-10 l_C›"), "needs a vector", "`[a, b, c]`", "[-10 l_C, 0, 0]"],
    [state("width = 5 l_C; spin = ‹[0, 0, 1/2]›"), "fully polarized", "`[0, 0, 1]`", "[0, 0, 1]"],
    [state("width = 5 l_C; ‹particles› = 100"), "belongs to `pic`", "Remove it", ["; particles = 100", ""]],
    [`${D}species ‹one›: electron { width = 5 l_C; momentum = [5 MeV/c, 0, 0] }`, "momenta up to", "more cells", ["256", "1024"]],
    [potential("V = ‹1 kV * (x > 0)›"), "is a voltage", "`q_e`", "q_e * 1 kV * (x > 0)"],
    [potential("V = mc2 * ‹heaviside›(x)"), "`heaviside`", "`(x > 0)`", ["heaviside(x)", "(x > 0)"]],
    [potential("‹E› = [0.1 E_S, 0, 0]"), "`phi`?", "`phi = -E0 * x`", ["E = [0.1 E_S, 0, 0]", "phi = -0.1 E_S * x"]],
    [`${PACKET}field f: ‹laser› { A = [0, 1e-3 T*m * sin(t / t_C), 0] }`, "belongs to `pic` and `vacuum`", "`potential`", "potential"],
    [`${PACKET}output a = mean(x of ‹one›)`, "cannot take particles", "`integral(x * density of grid)`", [/mean.*/, "integral(x * density of grid)"]],
    [`${PACKET}output a = ‹density›`, "has many values", "`mean(density of grid)`", "mean(density of grid)"],
    [`${PACKET}output a = mesh(abs(‹psi›)^2)`, "`psi`", "`density`", ["abs(psi)^2", "density"]],
    [`${PACKET}output a = ‹pairs›`, "the Dirac sea", "`process pair_creation {}`", [/species.*/, "process pair_creation {}"]],
  ],
  "worldline": [
    [loops("‹duration› = 1 fs"), "cannot honour the key", "Remove it", ["duration = 1 fs", ""]],
    [loops("matter = ‹fermion›"), "`spinor`?", "`scalar`", "spinor"],
    [loops("accuracy = ‹1›"), "relative error", "`1 %`", "1 %"],
    [loops("loops = 1024; ‹accuracy› = 1 %"), "both say when to stop", "Remove one", ["loops = 1024; ", ""]],
    [background("potential { ‹B› = [0, 0, 0.1 B_S] }"), "`A`?", "`A = [0, B0 * x, 0]`", ["B = [0, 0, 0.1 B_S]", "A = [0, 0.1 B_S * x, 0]"]],
    [background("potential { A = ‹[0, 0, 0.1 B_S]› }"), "needs a vector potential", "`[0, B0 * x, 0]`", "[0, 0.1 B_S * x, 0]"],
    [background("‹prescribed› { A = [0, 0.1 B_S * x, 0] }"), "belongs to `pic`", "`potential`", "potential"],
    [background("potential { A = [0, 0.1 B_S * (x - c * ‹t›), 0] }"), "cannot depend on time", "Remove `t`", [" - c * t", ""]],
    [`${W}output a = lagrangian([‹x›, 0, 0])`, "no value here", "`for x in points(", [/$/, " for x in points(0..l_C, 3)"]],
    [`${W}output a = lagrangian([x, 0, 0]) for x in ‹linspace›(0, l_C, 3)`, "`linspace`", "`points(low..high, n)`", ["linspace(0, ", "points(0.."]],
    [`${W}${LAGRANGIAN} every ‹1 fs›`, "has no time", "Remove it", [" every 1 fs", ""]],
    [shift("‹[1 keV, 0, 0]›, [0, 1, 0]"), "needs a momentum", "Divide it by `c`", "[1 keV, 0, 0] / c"],
    [`${W}output a = ‹velocity_shift([0, 0, 0], [10 MeV/c, 0, 0], [0, 1, 0])›`, "pair threshold", "softer photon", ["MeV", "keV"]],
  ],
};
