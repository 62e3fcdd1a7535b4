// Draws well-typed formulas of x and y. Each is its text, and `at(m, point)`: its value in the arithmetic `m` of
// bounded.ts, in units of um, fs and keV. A dimension is the powers of those three.

export const PURE = [0, 0, 0];
const [LENGTH, TIME, ENERGY] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const DIMENSIONS = [PURE, PURE, PURE, LENGTH, LENGTH, TIME, ENERGY, [1, -1, 0], [-1, 0, 1], [2, 0, 0], [-3, 0, 0]];
/** Spellings of each base unit, with their sizes. */
const SPELLINGS = [
  [["um", 1], ["nm", 1e-3], ["µm", 1], ["m", 1e6]],
  [["fs", 1], ["as", 1e-3], ["s", 1e15]],
  [["keV", 1], ["MeV", 1e3], ["J", 1 / 1.602176634e-16], ["mc2", 9.1093837015e-31 * 299792458 ** 2 / 1.602176634e-16]],
];
const ELEMENTARY = "exp log sin cos tan asin acos atan sinh cosh tanh sech erf floor".split(" ");

const times = (a, b, power = 1) => a.map((own, k) => own + power * b[k]);
const isPure = (dimension) => dimension.every((power) => power === 0);

/** The unit that `at` gives a dimension in, as a formula. */
export function unitOf(dimension) {
  return dimension.flatMap((power, k) => power ? [`(1 ${SPELLINGS[k][0][0]})^(${power})`] : []).join(" * ") || "1";
}

/** `{k}` in the text stands for part k. */
function form(text, parts, apply) {
  return {
    text: `(${text.replace(/\{(\d)\}/g, (_, k) => parts[k].text)})`,
    at: (m, point) => apply(m, ...parts.map((part) => part.at(m, point))),
  };
}

const call = (name, parts, apply) => form(`${name}(${parts.map((_, k) => `{${k}}`).join(", ")})`, parts, apply);
const dot = (m, a, b) => a.map((part, k) => m.mul(part, b[k])).reduce(m.add);
const not = (m, a) => m.exact(1 - a.value);
const choose = (m, { value }, a, b) =>
  value === 1 ? a : value === 0 ? b : Array.isArray(a) ? a.map(() => m.UNKNOWN) : m.UNKNOWN;
const product = (m, [a, b], [c, d]) => [m.sub(m.mul(a, c), m.mul(b, d)), m.add(m.mul(a, d), m.mul(b, c))];
const quotient = (m, z, w) => product(m, z, [w[0], m.neg(w[1])]).map((part) => m.div(part, dot(m, w, w)));
const polar = (m, size, angle) => [m.mul(size, m.cos(angle)), m.mul(size, m.sin(angle))];
const exponential = (m, [a, b]) => polar(m, m.exp(a), b);
/** cosh z for a sign of 1, and sinh z for −1. */
const hyperbolic = (m, z, sign) =>
  exponential(m, z).map((part, k) =>
    m.mul(m.exact(0.5), m.add(part, m.mul(m.exact(sign), exponential(m, z.map(m.neg))[k])))
  );

export class Generator {
  /** The params and lets that the formulas so far use. */
  declarations = [];
  #state;
  #named = [];

  constructor(seed) {
    this.#state = Math.imul(seed, 0x9e3779b1) >>> 0 || 1;
  }

  /** Marsaglia's xorshift. */
  random() {
    for (const shift of [13, -17, 5]) this.#state ^= shift > 0 ? this.#state << shift : this.#state >>> -shift;
    return (this.#state >>> 0) / 2 ** 32;
  }

  pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }

  dimension() {
    return this.pick(DIMENSIONS);
  }

  real(dimension, depth) {
    if (depth <= 0) return this.#leaf(dimension);
    const real = (own = dimension) => this.real(own, depth - 1 - Math.floor(2 * this.random() ** 2));
    const vector = (own = dimension) => this.#vector(own, depth - 1);
    const [other, axis, exponent] = [this.dimension(), this.pick([0, 1, 2]), this.pick([2, 3, -1, -2, 5, 6])];
    const any = [
      () => form("{0} + {1}", [real(), real()], (m, a, b) => m.add(a, b)),
      () => form("{0} - {1} + {2}", [real(), real(), real()], (m, a, b, c) => m.add(m.sub(a, b), c)),
      () => form("{0} * {1}", [real(other), real(times(dimension, other, -1))], (m, a, b) => m.mul(a, b)),
      () => form("{0} / {1}", [real(times(dimension, other)), real(other)], (m, a, b) => m.div(a, b)),
      () => form("-{0}", [real()], (m, a) => m.neg(a)),
      () =>
        form(
          `{0} * {1}${this.pick(["^", "**"])}${exponent}`,
          [real(times(dimension, other, -exponent)), real(other)],
          (m, a, b) => m.mul(a, m.power(b, exponent)),
        ),
      () => form("sqrt(abs({0}))", [real(times(dimension, dimension))], (m, a) => m.sqrt(m.abs(a))),
      () => call("min", [real(), real(), real()], (m, ...parts) => parts.reduce(m.min)),
      () => form("max({0}, 0)", [real()], (m, a) => m.max(a, m.exact(0))),
      () =>
        form(
          "clamp({0}, -abs({1}), abs({1}))",
          [real(), real()],
          (m, a, b) => m.min(m.max(a, m.neg(m.abs(b))), m.abs(b)),
        ),
      () => call("mod", [real(), real()], (m, a, b) => m.sub(a, m.mul(b, m.floor(m.div(a, b))))),
      () => call("if", [this.truth(depth - 1), real(), real()], choose),
      () => form("{0} * {1}", [this.truth(depth - 1), real()], (m, a, b) => m.mul(a, b)),
      () => form(`{0}.${"xyz"[axis]}`, [vector()], (_, v) => v[axis]),
      () => call("norm", [vector()], (m, v) => m.norm(v)),
      () => call("dot", [vector(other), vector(times(dimension, other, -1))], dot),
      () => call(["re", "im", "abs"][axis], [this.#complex(dimension, depth - 1)], (m, z) => z[axis] ?? m.norm(z)),
      () => this.#declare("let", dimension, real()),
      () => this.#function(dimension, depth),
    ];
    const name = this.pick(ELEMENTARY);
    // Most arguments are brought into the function's domain.
    const domain = { log: "abs", asin: "tanh", acos: "sin" }[name];
    const argument = () => domain && this.random() < 0.8 ? call(domain, [real()], (m, a) => m[domain](a)) : real();
    const pure = [
      ...Array(8).fill(() => call(name, [argument()], (m, a) => m[name](a))),
      () => call("sign", [real(other)], (m, a) => m.exact(2 * m.less(m.exact(0), a).value - 1)),
      () => call("atan2", [real(other), real(other)], (m, y, x) => m.atan2(y, x)),
      () => form("abs({0})^{1}", [real(), real()], (m, a, b) => m.exp(m.mul(b, m.log(m.abs(a))))),
      // Each is a power of the wavelength, and 1 at 1 um in these units.
      () => form("unit_field({0}) * q_e * 1 um / (2 pi * mc2)", [real(LENGTH)], (m, a) => m.power(a, -1)),
      () =>
        form("critical_density({0}) * (q_e * 1 um / 2 pi)^2 / (eps0 * mc2)", [real(LENGTH)], (m, a) => m.power(a, -2)),
    ];
    return this.pick(isPure(dimension) && this.random() < 0.6 ? pure : any)();
  }

  truth(depth) {
    const dimension = this.dimension();
    const [real, truth] = [() => this.real(dimension, depth - 1), () => this.truth(depth - 1)];
    const comparisons = [
      () => form(`{0} ${this.pick(["<", "<="])} {1}`, [real(), real()], (m, a, b) => m.less(a, b)),
      () => form(`{0} ${this.pick([">", ">="])} {1}`, [real(), real()], (m, a, b) => m.less(b, a)),
      () =>
        form(
          "{0} < {1} < {2}",
          [real(), real(), real()],
          (m, a, b, c) => m.exact(m.less(a, b).value * m.less(b, c).value),
        ),
    ];
    const differ = (m, a, b) => m.exact(Math.abs(a.value - b.value));
    return this.pick(
      depth <= 0 ? comparisons : [
        ...comparisons,
        () => form("{0} and {1}", [truth(), truth()], (m, a, b) => m.exact(a.value * b.value)),
        () => form("not {0} or {1}", [truth(), truth()], (m, a, b) => m.exact(Math.max(1 - a.value, b.value))),
        () => form("{0} != {1}", [truth(), truth()], differ),
        () => form("{0} == {1}", [truth(), truth()], (m, a, b) => not(m, differ(m, a, b))),
      ],
    )();
  }

  #vector(dimension, depth) {
    const [real, vector] = [(own) => this.real(own, depth - 1), (own = dimension) => this.#vector(own, depth - 1)];
    const other = this.dimension();
    const written = () => form("[{0}, {1}, {2}]", [0, 1, 2].map(() => real(dimension)), (_, ...parts) => parts);
    return depth <= 0 ? written() : this.pick([
      written,
      () => form("[{0}, 0, {1}]", [real(dimension), real(dimension)], (m, a, b) => [a, m.exact(0), b]),
      () => form("{0} - {1}", [vector(), vector()], (m, a, b) => a.map((part, k) => m.sub(part, b[k]))),
      () =>
        form("{0} / {1}", [vector(times(dimension, other)), real(other)], (m, v, a) => v.map((part) => m.div(part, a))),
      () => call("if", [this.truth(depth - 1), vector(), vector()], choose),
      () =>
        call(
          "cross",
          [vector(other), vector(times(dimension, other, -1))],
          (m, a, b) => [[1, 2], [2, 0], [0, 1]].map(([j, k]) => m.sub(m.mul(a[j], b[k]), m.mul(a[k], b[j]))),
        ),
    ])();
  }

  #complex(dimension, depth) {
    const complex = (own = dimension) => this.#complex(own, depth - 1);
    const written = () => form("{0} + i * {1}", [0, 1].map(() => this.real(dimension, depth - 1)), (_, ...z) => z);
    const scaled = (text, apply) => () =>
      form(
        `{0} * ${text}`,
        [this.#leaf(dimension), complex(PURE)],
        (m, a, z) => apply(m, z).map((part) => m.mul(a, part)),
      );
    const turned = (m, [a, b]) => [m.neg(b), a];
    return depth <= 0 ? written() : this.pick([
      written,
      () => form("{0} * {1}", [complex(), complex(PURE)], product),
      () => form("{0} / {1}", [complex(), complex(PURE)], quotient),
      () => call("conj", [complex()], (m, [a, b]) => [a, m.neg(b)]),
      scaled("exp({1})", exponential),
      scaled("log({1})", (m, z) => [m.log(m.norm(z)), m.atan2(z[1], z[0])]),
      scaled("sqrt({1})", (m, z) => polar(m, m.sqrt(m.norm(z)), m.mul(m.exact(0.5), m.atan2(z[1], z[0])))),
      scaled("{1}^3", (m, z) => product(m, z, product(m, z, z))),
      scaled("cos({1})", (m, z) => hyperbolic(m, turned(m, z), 1)),
      scaled("tanh({1})", (m, z) => quotient(m, hyperbolic(m, z, -1), hyperbolic(m, z, 1))),
    ])();
  }

  /** Between 0.3 and 3 units, of either sign. */
  #literal(dimension) {
    let value = Number((0.3 * 10 ** this.random()).toPrecision(3)) * this.pick([1, 1, -1]);
    const base = dimension.findIndex((power) => power !== 0);
    if (base < 0) return { text: `(${value})`, at: (m) => m.rounded(value) };
    const [unit, size] = this.pick(SPELLINGS[base]);
    const written = (value / size ** dimension[base]).toPrecision(3);
    value = Number(written) * size ** dimension[base];
    const rest = dimension.with(base, 0);
    const text = `(${written} ${unit}${dimension[base] === 1 ? "" : `^${dimension[base]}`} * ${unitOf(rest)})`;
    return { text, at: (m) => m.rounded(value) };
  }

  #leaf(dimension) {
    const known = this.#named.filter((own) => String(own.dimension) === String(dimension));
    const name = this.pick(["x", "y"]);
    const coordinate = { text: name, at: (_, point) => point[name] };
    const varying = () =>
      String(dimension) === String(LENGTH)
        ? coordinate
        : form("{0} * {1}", [coordinate, this.#literal(times(dimension, LENGTH, -1))], (m, a, b) => m.mul(a, b));
    return this.pick([
      ...[varying, varying, varying],
      () => this.#literal(dimension),
      () => this.#declare("param", dimension, this.#literal(dimension)),
      () => this.pick(known) ?? varying(),
    ])();
  }

  #declare(keyword, dimension, { text, at }) {
    const name = `λ${this.declarations.length}`;
    this.declarations.push(`${keyword} ${name} = ${text}`);
    const named = { text: name, at, dimension };
    // A long let that is used again and again would make formulas grow without end.
    if (text.length < 200) this.#named.push(named);
    return named;
  }

  /** Its argument takes the place of the script's y. */
  #function(dimension, depth) {
    const outer = this.#named.splice(0);
    const from = this.declarations.length;
    const body = this.real(dimension, depth - 1);
    this.#named = outer;
    // A let within the body would see the script's y.
    if (this.declarations.slice(from).some((line) => line.startsWith("let"))) return body;
    const argument = this.real(LENGTH, depth - 2);
    const name = `f${this.declarations.length}`;
    this.declarations.push(`let ${name}(y) = ${body.text}`);
    return { text: `${name}(${argument.text})`, at: (m, point) => body.at(m, { ...point, y: argument.at(m, point) }) };
  }
}
