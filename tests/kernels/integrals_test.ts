// The f64 functions from which tables are built. Tolerances are the reference's own.
import { scaledBessels, scorer } from "../../kernels/math/special.ts";
import * as Integrals from "../../kernels/pic/tables/integrals.ts";
import { assertAllNear, assertRelative } from "../support/compare.ts";
import { functionTable } from "../support/reference.ts";

function testTable(name, compute) {
  Deno.test(`the f64 integrals give the reference's ${name}`, () => {
    const { rows, tolerance } = functionTable(name);
    for (const row of rows) {
      for (const [column, value] of Object.entries(compute(row))) {
        const what = `${column} at ${Object.values(row)[0]}`;
        if (tolerance.relative) assertRelative(value, row[column], tolerance.relative, what);
        else assertAllNear(value, row[column], tolerance.absolute, what);
      }
    }
  });
}

testTable("bessel", ({ z }) => {
  return Object.fromEntries(Object.entries(scaledBessels(z)).map(([name, value]) => [name, value * Math.exp(-z)]));
});

testTable("scorer", ({ y }) => ({ "pi*Gi": scorer(y).value, "pi*Gi'": scorer(y).slope }));

testTable("compton_totals", ({ chi }) => {
  const totals = Integrals.comptonTotals(chi);
  const { variable, plain, spacing } = Integrals.comptonSpectrum(chi);
  const shares = variable.reduce((sum, z, k) => sum + plain[k] * spacing / (1 + 2 / (3 * chi * z)), 0);
  return { ...totals, rate: totals.A0 / (Math.sqrt(3) * Math.PI * chi), mean_delta: shares / totals.A0 };
});

testTable("radiative_spin", ({ chi }) => {
  const [psi1, psi2, psi3] = Integrals.radiativeSpinIntegrals(chi);
  return { psi1, psi2, psi3, equilibrium: -psi3 / psi1 };
});

testTable("anomalous_moment", ({ chi }) => ({ "a/(alpha/2pi)": Integrals.anomalyRatio(chi) }));

testTable("pair_totals", ({ chi }) => {
  const { B0, B3 } = Integrals.pairTotals(chi);
  const decay = Math.exp(-8 / (3 * chi));
  return { "B0": B0 * decay, "B3": B3 * decay, "W_perp/W_par": (B0 + B3) / (B0 - B3) };
});

testTable("birefringence", ({ chi }) => {
  const { parallel, perpendicular } = Integrals.refractionIntegrals(chi);
  return { M_par: parallel, M_perp: perpendicular };
});
