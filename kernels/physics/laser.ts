// The field of a laser pulse: a paraxial Gaussian beam (Siegman, Lasers, ch. 17) under an envelope that follows its
// curved phase fronts. E and B are the curls of two potentials, so they have no divergence, carry their longitudinal
// parts, and leave no net impulse behind. A plane wave is an exact solution.
import { REST_MOMENTUM } from "../../math/constants.ts";
import * as Portable from "../../math/mod.ts";
import { type Laser, SI, type Term } from "../../dsl/mod.ts";
import { call, type Real, real } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";
import { Scaled } from "../script/scaled.ts";
import type { Translator } from "../script/translate.ts";

/** Where along its length a cos² ramp of the field has half of the intensity. */
const HALF_POINT = 2 / Math.PI * Portable.acos(2 ** -0.25);
/** The length of each ramp of a `flat_top`, in radians of the carrier: two periods. */
const RAMP = 4 * Math.PI;

/** A number and its slope, or its gradient in units of the wave number. */
type Sloped<Slope> = readonly [value: Real, slope: Slope];

/** The complex wave is size × exp(i (carrier + shift)), and its envelope lags by `delay` radians. */
interface Profile {
  /** With the gradient of its logarithm. */
  readonly size: Sloped<Vec3>;
  readonly delay: Sloped<Vec3>;
  readonly gouy: Sloped<Vec3>;
}

/** Two vectors at one point and time, in units of the laser's `amplitude`. `B` stands for cB. */
export interface LaserVectors {
  readonly E: Vec3;
  readonly B: Vec3;
}

export class LaserField {
  /** In 1/m and rad/s. */
  readonly wavenumber: Real;
  readonly frequency: Real;
  /** The peak field along the major axis, in V/m and over m_e c ω/e. */
  readonly amplitude: Real;
  readonly a0: Real;
  /** Unit vectors: of travel, and along the major axis. */
  readonly direction: Vec3;
  readonly #major: Vec3;
  /** As long as the ellipticity. */
  readonly #minor: Vec3;

  /** @param dimensions The grid's axes, along which alone the beam is focused; 3 without a grid. */
  constructor(readonly laser: Laser, readonly constants: Translator, readonly dimensions: number) {
    this.wavenumber = real(2 * Math.PI).div(constants.host(laser.wavelength));
    this.frequency = this.wavenumber.mul(SI.c);
    const n = this.direction = unit(this.#vector(laser.direction));
    const isAlongY = n.parts[0].abs().add(n.parts[2].abs()).lt(1e-9);
    const wanted = laser.polarization
      ? this.#vector(laser.polarization)
      : new Vec3([0, 0, 1]).where(isAlongY, new Vec3([0, 1, 0]));
    this.#major = unit(wanted.sub(n.scale(n.dot(wanted))));
    this.#minor = n.cross(this.#major).scale(constants.host(laser.ellipticity));

    const unitField = this.frequency.mul(REST_MOMENTUM / SI.q_e);
    const given = constants.host(laser.strength.value);
    this.amplitude = {
      a0: given.mul(unitField),
      amplitude: given,
      intensity: given.mul(2 / (SI.eps0 * SI.c)).div(this.#minor.squared().add(1)).sqrt(),
    }[laser.strength.kind];
    this.a0 = this.amplitude.div(unitField);
  }

  /** E and cB at x, y and z in metres, and at a time in seconds. */
  field(position: readonly Scaled[], time: Scaled): LaserVectors {
    const [[, gradientRe], [, gradientIm]] = this.#wave(position, time);
    const curl = (major: Vec3, minor: Vec3): Vec3 => gradientRe.cross(minor).sub(gradientIm.cross(major));
    const back = this.direction.scale(-1);
    return { E: curl(back.cross(this.#major), back.cross(this.#minor)), B: curl(this.#major, this.#minor) };
  }

  /** What E and cB are the curls of, with lengths in units of 1/`wavenumber`. */
  potentials(position: readonly Scaled[], time: Scaled): LaserVectors {
    const [[re], [im]] = this.#wave(position, time);
    const B = this.#minor.scale(re).sub(this.#major.scale(im));
    return { E: B.cross(this.direction), B };
  }

  /** The real and imaginary parts of the scalar wave. */
  #wave(position: readonly Scaled[], time: Scaled): Sloped<Vec3>[] {
    const { laser, constants, direction: n } = this;
    const offset = position.map((at, k) =>
      k < this.dimensions ? at.sub(constants.value(laser.focus[k])) : Scaled.of(0)
    );
    const along = offset.map((part, k) => part.times(n.parts[k])).reduce((a, b) => a.add(b));
    const carrier = time.sub(constants.value(laser.peakTime)).times(this.frequency).sub(along.times(this.wavenumber));
    const { size, delay, gouy } = this.#profile(offset, along);

    const [height, rise] = this.#envelope(carrier.over(1).sub(delay[0]));
    const phase = carrier.add(constants.value(laser.phase)).angle().add(gouy[0].sub(delay[0]));
    const [cos, sin] = [call("cos", phase).mul(size[0]), call("sin", phase).mul(size[0])];
    const ahead = n.add(delay[1]);
    const swell = size[1].scale(height).sub(ahead.scale(rise));
    const twist = gouy[1].sub(ahead).scale(height);
    return [
      [cos.mul(height), swell.scale(cos).sub(twist.scale(sin))],
      [sin.mul(height), swell.scale(sin).add(twist.scale(cos))],
    ];
  }

  /** In 2D the beam spreads along one axis only, so it has half the Gouy phase and the root of the amplitude's fall. */
  #profile(offset: readonly Scaled[], along: Scaled): Profile {
    const flat = [real(0), Vec3.ZERO] as const;
    if (this.laser.waist === undefined) return { size: [real(1), Vec3.ZERO], delay: flat, gouy: flat };
    const n = this.direction;
    const waist = this.constants.host(this.laser.waist);
    const spreading = (this.dimensions - 1) / 2;
    // The beam's divergence 2/(k w), and 1/(k z_R).
    const angle = real(2).div(this.wavenumber.mul(waist));
    const perRayleigh = angle.square().mul(0.5);

    const zeta = along.times(this.wavenumber.mul(perRayleigh)).over(1);
    const r = Vec3.ZERO.map((_, k) => offset[k].sub(along.times(n.parts[k])).over(waist));
    const narrowing = zeta.square().add(1).inverse();
    const exponent = r.squared().mul(narrowing);
    const [radial, axial] = [r.scale(narrowing.mul(angle)), n.scale(narrowing.mul(perRayleigh))];
    // The Gouy phase stretches the wave at the focus, which would lower the curl there.
    const fall = narrowing.pow(spreading / 2).mul(real(1).sub(perRayleigh.mul(spreading)).inverse());
    return {
      size: [fall.mul(exponent.neg().exp()), axial.scale(zeta.mul(exponent.mul(2).sub(spreading))).sub(radial)],
      delay: [exponent.mul(zeta), radial.scale(zeta).add(axial.scale(exponent.mul(real(1).sub(zeta.square()))))],
      gouy: [call("atan", zeta).mul(spreading), axial.scale(spreading)],
    };
  }

  /** @param lag After the peak, in radians of the carrier. */
  #envelope(lag: Real): Sloped<Real> {
    const { pulse } = this.laser;
    if (pulse === undefined) return [real(1), real(0)];
    const width = this.constants.host(pulse.duration).mul(this.frequency);
    if (pulse.envelope === "gaussian") {
      const rate = lag.mul(real(-2 * Math.LN2).div(width.square()));
      const height = rate.mul(lag).exp();
      return [height, rate.mul(2).mul(height)];
    }
    const longest = width.div(2 * HALF_POINT);
    const ramp = pulse.envelope === "sin2" ? longest : longest.min(RAMP);
    const plateau = longest.sub(ramp).mul(HALF_POINT);
    const share = lag.sub(lag.min(plateau).max(plateau.neg())).div(ramp);
    const [isLit, turn] = [share.abs().lt(1), share.max(-1).min(1).mul(Math.PI / 2)];
    const [cos, sin] = [isLit.select(call("cos", turn), 0), call("sin", turn)];
    return [cos.square(), cos.mul(sin).mul(real(-Math.PI).div(ramp))];
  }

  #vector(terms: readonly Term[]): Vec3 {
    return new Vec3(terms.map((term) => this.constants.host(term)));
  }
}

/** Unlike `Vec3.direction`, it leaves a vector that the host knows with the host. */
function unit(vector: Vec3): Vec3 {
  return vector.map((part) => part.div(vector.norm()));
}
