// Two collisions, each as a script and as the arguments that make HEWES start from the same fields.
import type { Arguments } from "../peers/hewes.ts";

export interface VacuumCase {
  readonly name: string;
  /** At `order = 13`, with the params `nodes` and `error`, and the mesh `signal`. */
  readonly script: string;
  readonly hewes: Arguments;
  readonly dimensions: number;
  /** Along each axis: on HEWES's grid, and on a coarser one that serves spectral derivatives. */
  readonly nodes: number;
  readonly fewerNodes: number;
  /** The component of E that the pulses have. */
  readonly component: number;
}

const HEAD = `
  param error = 1e-6
  process heisenberg_euler { photons = [4, 6] }`;

const HARMONICS = `${HEAD}
  param nodes = 4000
  simulation vacuum { duration = 100 um/c; order = 13; tolerance = error }
  grid { x = 0..300 um; cells = [nodes] }
  let strong = 0.02 E_S * exp(-((x - 200 um) / 12.8 um)^2)
  let weak = 0.005 E_S * exp(-((x - 100 um) / 10 um)^2) * cos(2 pi * x / 2 um)
  field pump: initial { E = [0, strong, 0]; B = [0, 0, -strong / c] }
  field light: initial { E = [0, weak, 0]; B = [0, 0, weak / c] }
  output signal = mesh(E_nl.y / E_S)`;

// The paper's pulse, in the distance s from its focus against its direction of travel.
const HEAD_ON = `${HEAD}
  param nodes = 256
  simulation vacuum { duration = 4 um/c; order = 13; tolerance = error }
  grid { x = -10 um..10 um; y = -10 um..10 um; cells = [nodes, nodes] }
  let rayleigh = pi * (2.3 um)^2 / 1 um
  let spread(s) = 1 + (s / rayleigh)^2
  let across(s) = (y / 2.3 um)^2 / spread(s)
  let pulse(s) = 0.05 E_S * spread(s)^-0.25 * exp(-across(s) - ((s - 2 um) / 2 um)^2) *
    cos(atan(s / rayleigh) - across(s) * s / rayleigh - 2 pi * s / 1 um)
  field first: initial { E = [0, 0, pulse(x)]; B = [0, pulse(x) / c, 0] }
  field second: initial { E = [0, 0, pulse(-x)]; B = [0, -pulse(-x) / c, 0] }
  output signal = mesh(E_nl.z / E_S)`;

function pulse2D(first: number, side: number): Arguments {
  const waist = 2.3e-6;
  const values = [10e-6, 10e-6, 0, side, 0, 0.05, 0, waist, Math.PI * waist ** 2 / 1e-6, 2e-6, 2e-6];
  return Object.fromEntries(values.map((value, k) => [first + k, value]));
}

// deno-fmt-ignore
export const VACUUM_CASES: readonly VacuumCase[] = [
  {
    name: "1D", script: HARMONICS, dimensions: 1, nodes: 4000, fewerNodes: 800, component: 1,
    hewes: {
      2: 1, 6: 300e-6, 9: 4000, 16: 100e-6, 40: 1, 41: 2,
      42: 5e5, 46: 0.005, 48: 100e-6, 51: 10e-6,
      55: -1e-6, 59: 0.02, 61: 200e-6, 64: 12.8e-6,
    },
  },
  {
    name: "2D", script: HEAD_ON, dimensions: 2, nodes: 256, fewerNodes: 160, component: 2,
    hewes: {
      2: 2, 6: 20e-6, 7: 20e-6, 9: 256, 10: 256, 16: 4e-6, 68: 1, 69: 2,
      ...pulse2D(70, 1), ...pulse2D(81, -1),
    },
  },
];
