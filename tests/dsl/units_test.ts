import assert from "node:assert/strict";
import { CONSTANTS } from "../../dsl/units/units.ts";
import { assertValue, codesOf, outputsOf, SIMULATION } from "./support.ts";

const EV = 1.602176634e-19;
const C = 299792458;

Deno.test("a unit binds tighter than any operator", () => {
  const prelude = "let a = 6 um";
  assertValue("a / 2 um", 3, { prelude });
  assertValue("a/2um", 3, { prelude });
  assertValue("3 um^2", 3e-12, { unit: "m^2" });
  assertValue("(3 um)^2", 9e-12, { unit: "m^2" });
  assertValue("2 pi", 2 * Math.PI);
  assertValue("1 / 2 pi", 0.5 / Math.PI);
  assertValue("2 pi * c / a", 2 * Math.PI * C / 6e-6, { prelude, unit: "s^-1" });
});

Deno.test("a unit goes on through ^, and through / before another unit", () => {
  assertValue("1e22 W/cm^2", 1e26, { unit: "W/m^2" });
  assertValue("2 GeV/c", 2e9 * EV / C, { unit: "kg m/s" });
  assertValue("1 / 2 GeV/c * 4 GeV/c", 2);
  assertValue("1 eV/c^2", EV / C ** 2, { unit: "kg" });
  assertValue("6 J/m^2/s", 6, { unit: "W/m^2" });
  assertValue("3 kg*m/s", 3, { unit: "kg m/s" });
  assertValue("6 m/2", 3, { unit: "m" });
  assertValue("6 m/a", 3, { unit: "m", prelude: "let a = 2" });
  for (const density of ["1e19 cm^-3", "1e19/cm^3", "1e19 cm**-3", "1e19 cm^(-3)", "10^19 cm^-3", "10^19/cm^3"]) {
    assertValue(density, 1e25, { unit: "m^-3" });
  }
});

Deno.test("an exponent does not swallow the divisor after it", () => {
  assertValue("(2 m)^2/c", 4 / C, { unit: "m s" });
  assertValue("10^2/c", 100 / C, { unit: "m^-1 s" });
});

Deno.test("prefixes scale a unit", () => {
  const powers = { y: -24, z: -21, a: -18, f: -15, p: -12, n: -9, u: -6, m: -3, c: -2, k: 3, M: 6, G: 9, T: 12, P: 15 };
  for (const [prefix, power] of Object.entries(powers)) assertValue(`2 ${prefix}s`, 2 * 10 ** power, { unit: "s" });
});

Deno.test("units have their SI definitions", () => {
  assertValue("[180 deg, 1 mrad, 5 %, 5%, 90°]", [Math.PI, 1e-3, 0.05, 0.05, Math.PI / 2]);
  assertValue("1 mbarn", 1e-31, { unit: "m^2" });
  assertValue("[1 g, 1 kg]", [1e-3, 1], { unit: "kg" });
  assertValue("[1 G, 1 kG, 1 T, 1 mT]", [1e-4, 0.1, 1, 1e-3], { unit: "T" });
  assertValue("1 keV", 1e3 * EV, { unit: "J" });
  // deno-fmt-ignore
  const equals = {
    N: "kg*m/s^2", J: "N*m", W: "J/s", Pa: "N/m^2", C: "A*s", V: "W/A", F: "C/V", ohm: "V/A", S: "A/V", Wb: "V*s",
    T: "Wb/m^2", H: "Wb/A", Hz: "s^-1",
  };
  for (const [unit, definition] of Object.entries(equals)) assertValue(`1 ${unit} / 1 ${definition}`, 1);
});

Deno.test("every constant has its CODATA 2018 value, as a name and as a unit", () => {
  const known = {
    pi: [3.14159265359, "1"],
    π: [3.14159265359, "1"],
    c: [299792458, "1 m/s"],
    q_e: [1.602176634e-19, "1 C"],
    m_e: [9.1093837015e-31, "1 kg"],
    m_p: [1836.15267343 * 9.1093837015e-31, "1 kg"],
    m_u: [931.49410242, "1 MeV/c^2"],
    hbar: [6.582119569e-16, "1 eV*s"],
    ħ: [1.0545718176e-34, "1 J*s"],
    eps0: [8.8541878128e-12, "1 F/m"],
    mu0: [1.25663706212e-6, "1 H/m"],
    k_B: [8.617333262e-5, "1 eV/K"],
    alpha: [1 / 137.035999084, "1"],
    mc: [2.73092453075e-22, "1 kg*m/s"],
    mc2: [0.51099895, "1 MeV"],
    l_C: [3.8615926796e-13, "1 m"],
    t_C: [1.28808866819e-21, "1 s"],
    // The rest energy in volts over the reduced Compton wavelength.
    E_S: [510998.95 / 3.8615926796e-13, "1 V/m"],
    B_S: [510998.95 / 3.8615926796e-13 / C, "1 T"],
  };
  assert.deepEqual(Object.keys(known).sort(), [...CONSTANTS.keys()].sort());
  for (const [name, [value, unit]] of Object.entries(known)) {
    // The tables give ten digits or more.
    assertValue(`[${name}, 2 ${name}] / (${unit})`, [value, 2 * value], { tolerance: 2e-10 });
  }
});

Deno.test("a script's own name divides a pure number, but leaves a unit whole", () => {
  const prelude = "let T = 2 s; let s = 5; let m = 7";
  assertValue("2 pi/T", Math.PI, { prelude, unit: "s^-1" });
  assertValue("3 m/s", 3, { prelude, unit: "m/s" });
  assertValue("3 T", 3, { prelude, unit: "T" });
  assertValue("6 m / T", 3, { prelude, unit: "m/s" });
});

Deno.test("a reading that may surprise is warned of", () => {
  assert.deepEqual(codesOf(`${SIMULATION}param N = 4\noutput a = 100 fs/N`), ["name-read-as-unit"]);
  assert.deepEqual(codesOf(`${SIMULATION}output a = 1 m/2/c`), ["unit-in-divisor"]);
  assert.deepEqual(codesOf(`${SIMULATION}let m = 1\noutput a = 1 V/m`), []);
});

Deno.test("arguments, `for` variables and outputs hide a unit only where they are seen", () => {
  const prelude = "let f(s, c) = 6/s + c";
  assertValue("f(2, 1)", 4, { prelude });
  assertValue("6/s", 6, { prelude, unit: "s^-1" });
  assertValue("2 c", 2 * C, { prelude, unit: "m/s" });
  assert.deepEqual(codesOf(`${SIMULATION}output a = 1/c for c in points(1..2, 2)\noutput b = 2 c`), []);
  assert.deepEqual(
    codesOf(`${SIMULATION}output mc = 2 mc\nspecies a: electron { particles = 1; momentum = [2 mc, 0, 0] }`),
    [],
  );
});

Deno.test("J after a number and an operator is the grid's current density", () => {
  const script = `${SIMULATION}grid { x = 0..1 um; cells = 8 }\noutput a = mean(2·J of grid) in A/m^2
    output b = mean(1 s*J of grid) in C/m^2\noutput d = mean(1/J.x of grid) in m^2/A`;
  assert.deepEqual(codesOf(script), []);
});

Deno.test("`in` converts to a unit, a constant or a formula", () => {
  assertValue("1500 keV in MeV", 1.5, { unit: "MeV" });
  assertValue("1e6/m^3 in cm^-3", 1, { unit: "cm^-3" });
  assertValue("1e6/m^3 in 1/cm^3", 1, { unit: "1/cm^3" });
  assertValue("0.25 in %", 25, { unit: "%" });
  assertValue("3 mc * c in mc2", 3, { unit: "mc2" });
  assertValue("0 in um", 0, { unit: "um" });
  const prelude = "let V = 2 m^3; let m = 3; let T = 2 fs; let cycle = 2 * T";
  assertValue("1 kV/m in V/m", 1000, { prelude, unit: "V/m" });
  assertValue("8 fs in cycle", 2, { prelude, unit: "cycle" });
});

Deno.test("totals are per area in 1D and per length in 2D", () => {
  const grids = { "J/m^2": "cells = 8", "J/m": "y = 0..1 um; cells = [8, 8]" };
  for (const [unit, keys] of Object.entries(grids)) {
    const source = `${SIMULATION}grid { x = 0..1 um; ${keys} }\noutput a = field_energy`;
    assert.equal(outputsOf(source).a.unit, unit);
    assert.deepEqual(codesOf(`${source} in J`), ["wrong-dimension"]);
  }
});
