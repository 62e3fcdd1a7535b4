// Small scripts that use every way in which a core is split.

const PULSES = `
let bump(centre) = exp(-((x - centre) / 1 um)^2 - (y / 1.5 um)^2) * cos(2 pi * x / 2 um)
process heisenberg_euler { photons = [4] }
`;

/** Walls across z, so that slabs end at mirrors, and layers across y. */
export const VACUUM_3D = `param planes = 19
simulation vacuum { duration = 0.9 um/c; step = 0.3 um/c; order = 5; tolerance = 1e-3 }
grid { x = -3 um..3 um; y = -2 um..2 um; z = 0..4 um; cells = [14, 6, planes]; boundary = [periodic, reflecting, reflecting] }
${PULSES}
field one: initial { E = [0, 0.02 E_S * bump(0) * sin(pi * z / 4 um), 0.01 E_S * bump(0.5 um) * (1 + z / 4 um)] }
output held = field_energy every 0.3 um/c
output spread = std(E_nl.y of grid by bins(z, 0..4 um, 3))
output made = signal_photons
output waves = signal_spectrum()
output picture = mesh(E_nl)
`;

/** A laser comes in through the layers, and a window moves across the slabs. */
export const VACUUM_1D = `
simulation vacuum { duration = 4 um/c; step = 0.2 um/c; tolerance = 1e-3 }
grid { x = 0..10 um; cells = [150]; boundary = absorbing; window_speed = c }
field probe: laser {
  amplitude = 0.01 E_S; wavelength = 1 um; duration = 5 fs; direction = [-1, 0, 0]; polarization = [0, 1, 0]
  focus = [9 um, 0, 0]; peak_time = 5 fs
}
field pump: initial { E = [0, 0, 0.02 E_S * exp(-((x - 5 um) / 1 um)^2)] }
process heisenberg_euler { photons = [4] }
output moments = integral(x * E.y^2 + x * E_nl.z^2 * 1e12 of grid by bins(x, 4 um..14 um, 5))
output made = signal_photons
`;

/** Periodic across y, with fewer planes in a slab than the stencil reaches. */
export const VACUUM_2D = `param nodes = 18; param length = 0.5 um
simulation vacuum { duration = length / c; step = 4 um / nodes / c; tolerance = 1e-3 }
grid { x = -3 um..3 um; y = -2 um..2 um; cells = [nodes, nodes] }
${PULSES}
field one: initial { E = [0, 0, 0.02 E_S * bump(0) * (1 + y / 3 um)] }
output signal = mean(E_nl.z^2 of grid by bins(y, -2 um..2 um, 6))
`;

export const SEA = `
simulation dirac { duration = 3 t_C; tolerance = 1e-3 }
grid { x = -6 l_C..6 l_C; cells = [50] }
field well: potential { V = -2.5 mc2 * exp(-(x / 1.5 l_C)^2) * sin(pi * t / 3 t_C)^2 }
process pair_creation {}
output made = pairs every 1 t_C
output place = integral(x^2 * electron_density of grid)
output momenta = pair_spectrum()
`;

export const LOOPS = `param strength = 0.5
simulation worldline { accuracy = 0.3 %; points = 16 }
field magnet: potential { A = [0, -strength * B_S * 3 l_C * sin(z / 3 l_C), 0] }
output density = lagrangian([0, 0, z0]) for z0 in points(0..1 l_C, 2)
`;

/** With enough cells for its mesh to come in parts. */
export const PIC_DUMPS = `
simulation pic { duration = 1.2 um/c }
grid { x = 0..110 um; y = 0..25 um; cells = [1100, 250]; boundary = [absorbing, periodic]; window_speed = c }
field wave: initial { E = [0, 0, 1e11 V/m * sin(x / 1 um) * (1 + y / 25 um)] }
species beam: electron {
  particles = 500; test = true; position = [uniform(0, 110 um), uniform(0, 25 um), 0]; momentum = [0, normal(0, 3 mc), 0]
}
output picture = mesh(E)
output waves = spectrum(E.z)
output fast = particles(beam where gamma > 2)
output paths = tracks(beam, 9)
`;
