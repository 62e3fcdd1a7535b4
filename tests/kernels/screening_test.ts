// The cross sections in matter, evaluated by the interpreter.
import { real } from "../../kernels/ir/expr.ts";
import { evaluate } from "../../kernels/ir/interpret.ts";
import {
  braking,
  coulombCorrection,
  CROSS_SECTION_UNIT,
  screening,
  splitting,
} from "../../kernels/pic/physics/screening.ts";
import { assertAllNear, assertRelative, integrate } from "../support/compare.ts";
import { functionTable, REFERENCE } from "../support/reference.ts";

const BARNS = CROSS_SECTION_UNIT / 1e-28;

function testTable(name, check) {
  Deno.test(`the screened cross sections give the reference's ${name}`, () => {
    const { rows, tolerance } = functionTable(name);
    for (const row of rows) {
      const { sizes, polarizations = {} } = check(real(row.Z), row);
      for (const [column, value] of Object.entries(sizes)) {
        assertRelative(value, row[column], tolerance.relative, `${column} for Z = ${row.Z}`);
      }
      for (const [column, value] of Object.entries(polarizations)) {
        assertAllNear(evaluate(value), row[column], tolerance.absolute_for_polarizations, column);
      }
    }
  });
}

const emit = (Z, gamma, y) => braking(Z, real(y * gamma), real((1 - y) * gamma));
const split = (Z, omega, x) => splitting(Z, real(x * omega), real((1 - x) * omega));

testTable("atoms", (Z, { A }) => {
  const [phi, G] = Object.values(screening(Z, real(0))).map((value) => evaluate(value));
  const X0 = A / (REFERENCE.constants.N_A * 1e4 * CROSS_SECTION_UNIT * phi);
  return { sizes: { "f": evaluate(coulombCorrection(Z)), "Phi1(0)": phi, "Phi2(0)": 1.5 * G, X0 } };
});

testTable("bremsstrahlung_points", (Z, { gamma, y }) => {
  const { weight, across, along, circular } = emit(Z, gamma, y);
  return {
    sizes: { "dsigma/dy": BARNS * evaluate(weight) / y },
    polarizations: { "keep_transverse": across, "keep_longitudinal": along, "xi2/Sn": circular },
  };
});

testTable("bremsstrahlung_totals", (Z, { gamma }) => {
  const at = (logY) =>
    [1, Math.exp(logY)].map((factor) => factor * BARNS * evaluate(emit(Z, gamma, Math.exp(logY)).weight));
  const [sigma, integral_of_y_dsigma] = integrate(at, -Math.log(gamma), Math.log1p(-1 / gamma), 1000);
  return { sizes: { sigma, integral_of_y_dsigma } };
});

testTable("bethe_heitler_points", (Z, { omega, x }) => {
  const { weight, helicities } = split(Z, omega, x);
  assertAllNear(evaluate(helicities[1]), evaluate(split(Z, omega, 1 - x).helicities[0]), 1e-12, "the other helicity");
  return { sizes: { "dsigma/dx": BARNS * evaluate(weight) }, polarizations: { "Sn/xi2": helicities[0] } };
});

testTable("bethe_heitler_totals", (Z, { omega }) => {
  const [sigma] = integrate((x) => [2 * BARNS * evaluate(split(Z, omega, x).weight)], 1 / omega, 0.5, 400);
  return { sizes: { sigma } };
});
