import assert from "node:assert/strict";
import { FUNCTIONS } from "../../dsl/check/functions.ts";
import { assertValue, codesOf, evaluate, SIMULATION } from "./support.ts";

// From Python's math and cmath, at 0.7 and at −0.7 + 1.3i.
const OF_REALS = [
  ["sqrt", 0.8366600265340756],
  ["exp", 2.0137527074704766],
  ["log", -0.35667494393873245],
  ["sin", 0.644217687237691],
  ["cos", 0.7648421872844885],
  ["tan", 0.8422883804630794],
  ["asin", 0.775397496610753],
  ["acos", 0.7953988301841436],
  ["atan", 0.6107259643892086],
  ["sinh", 0.7585837018395334],
  ["cosh", 1.255169005630943],
  ["tanh", 0.6043677771171636],
  ["sech", 0.796705459992875],
  ["erf", 0.6778011938374184],
];

const OF_COMPLEX = [
  ["sqrt(w)", 0.6230900039413809, 1.0431879758757143],
  ["exp(w)", 0.1328359870763869, 0.47848883422609606],
  ["log(w)", 0.3896624384004988, 2.0647376957144776],
  ["sin(w)", -1.2696978072048746, 1.298994538184445],
  ["cos(w)", 1.5074383508731426, 1.0941280057977618],
  ["tan(w)", -0.1420166553694803, 0.9648016035093661],
  ["sinh(w)", -0.2029202516557784, 1.209428369457654],
  ["cosh(w)", 0.3357562387321653, -0.7309395352315577],
  ["tanh(w)", -1.4716284458736202, 0.3983751953569774],
  ["sech(w)", 0.518939287104652, 1.1297280514041337],
  ["w^3", 3.2059999999999995, -0.2860000000000005],
  ["w^-2", -0.25250399797996803, 0.3829643969362848],
  ["w^0.3", 0.915181723472186, 0.6525572744464908],
  ["w^w", 0.030708597259579955, -0.04193756626440273],
  ["2^w", 0.38211935673750935, 0.48261158174469],
  ["(-2)^w", 0.0027924909660512155, -0.009982250781188511],
  ["(2 + i) / w", -0.04587155963302749, -1.513761467889908],
  ["3 / w", -0.963302752293578, -1.7889908256880733],
  ["w * (2 - i)", -0.09999999999999987, 3.3],
  ["conj(w)", -0.7, -1.3],
];

// The checker folds a `let`; a `param` is left for the runtime to evaluate.
for (const keyword of ["let", "param"]) {
  Deno.test(`functions of a real ${keyword} agree with Python's`, () => {
    for (const [name, value] of OF_REALS) assertValue(`${name}(a)`, value, { prelude: `${keyword} a = 0.7` });
  });

  Deno.test(`functions of a complex number made from a ${keyword} agree with Python's`, () => {
    const prelude = `${keyword} a = 0.7; let w = -a + 1.3 * i`;
    for (const [formula, re, im] of OF_COMPLEX) assertValue(formula, { re, im }, { prelude });
    assertValue("[re(w), im(w), abs(w), im(a)]", [-0.7, 1.3, Math.sqrt(2.18), 0], { prelude });
  });

  Deno.test(`piecewise functions of a ${keyword} take the right piece, and keep its dimension`, () => {
    const prelude = `${keyword} a = 2 m`;
    const length = { prelude, unit: "m" };
    assertValue("[abs(-a), min(a, 3 m, -a), max(a, 3 m, 0)]", [2, -2, 3], length);
    assertValue("[mod(7 m, a), mod(-7.5 m, a), mod(7 m, -a)]", [1, 0.5, -1], length);
    assertValue("[clamp(a, 0, 1 m), clamp(-a, 0, 1 m), clamp(a, 0, 5 m)]", [1, 0, 2], length);
    assertValue("[if(a > 0, a, 0), if(a < 0, a, 5 m)]", [2, 5], length);
    assertValue("if(a > 0, [a, 0, 0], 0)", [2, 0, 0], length);
    assertValue("[sign(a), sign(-a), sign(a - a), floor(-a / 3 m)]", [1, -1, 0, -1], { prelude });
    assertValue("[atan2(a, -a), atan2(-a, 0)]", [0.75 * Math.PI, -0.5 * Math.PI], { prelude });
    assertValue("sqrt(a * 8 m)", 4, length);
  });
}

Deno.test("dot, cross and norm work on real and complex vectors", () => {
  assertValue("dot([1 m, 2 m, 3 m], [4 m, -5 m, 6 m])", 12, { unit: "m^2" });
  assertValue("cross([1, 2, 3], [4 m, 5 m, 6 m])", [-3, 6, -3], { unit: "m" });
  assertValue("norm([2 s, 3 s, -6 s])", 7, { unit: "s" });
  assertValue("norm([3, 4 * i, 0])", 5);
  assertValue("dot(conj([1, i, 0]), [1, i, 0])", { re: 2, im: 0 });
});

Deno.test("unit_field and critical_density have their textbook values at one micrometre", () => {
  // Both are quoted to five digits.
  assertValue("unit_field(1 um)", 3.2107e12, { unit: "V/m", tolerance: 2e-5 });
  assertValue("critical_density(1 um)", 1.1149e27, { unit: "m^-3", tolerance: 5e-5 });
});

Deno.test("every function refuses a wrong number of arguments, and a text", () => {
  for (const [name, { parameters }] of FUNCTIONS) {
    assert.deepEqual(codesOf(`${SIMULATION}output a = ${name}()`), ["wrong-arguments"], name);
    const texts = parameters.map(() => '"a"').join(", ");
    assert.deepEqual(codesOf(`${SIMULATION}output a = ${name}(${texts})`), ["wrong-type"], name);
  }
});

Deno.test("the root of a negative real is not a number, and that of a complex one is imaginary", () => {
  assert.equal(evaluate("sqrt(-4)").value, null);
  assertValue("sqrt(-4 + 0 * i)", { re: 0, im: 2 });
  assertValue("i^2", { re: -1, im: 0 }, { tolerance: 0 });
});

Deno.test("erf folds like the other functions, so it may stand where a constant is needed", () => {
  assertValue("(4 m)^floor(2 * erf(1))", 4, { unit: "m" });
});
