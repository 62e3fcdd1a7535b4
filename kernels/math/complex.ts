import { call, type Real, real, type RealLike } from "../ir/expr.ts";

/** A complex number in the IR. A part that is known to be 0 costs nothing. */
export class Complex {
  readonly re: Real;
  readonly im: Real;

  constructor(re: RealLike, im: RealLike = 0) {
    this.re = real(re);
    this.im = real(im);
  }

  static readonly ZERO: Complex = new Complex(0);
  static readonly ONE: Complex = new Complex(1);

  /** e^{i angle}. */
  static turn(angle: Real): Complex {
    return new Complex(call("cos", angle), call("sin", angle));
  }

  static sum(terms: readonly Complex[]): Complex {
    return terms.reduce((total, term) => total.add(term), Complex.ZERO);
  }

  add(other: Complex): Complex {
    return new Complex(this.re.add(other.re), this.im.add(other.im));
  }

  sub(other: Complex): Complex {
    return new Complex(this.re.sub(other.re), this.im.sub(other.im));
  }

  mul({ re, im }: Complex): Complex {
    return new Complex(this.re.mul(re).sub(this.im.mul(im)), this.im.mul(re).add(this.re.mul(im)));
  }

  /** Times the conjugate of the other. */
  mulConjugate({ re, im }: Complex): Complex {
    return new Complex(this.re.mul(re).add(this.im.mul(im)), this.im.mul(re).sub(this.re.mul(im)));
  }

  scale(factor: RealLike): Complex {
    return new Complex(this.re.mul(factor), this.im.mul(factor));
  }

  neg(): Complex {
    return new Complex(this.re.neg(), this.im.neg());
  }

  timesI(): Complex {
    return new Complex(this.im.neg(), this.re);
  }

  overI(): Complex {
    return new Complex(this.im, this.re.neg());
  }

  /** |z|². */
  squared(): Real {
    return this.re.square().add(this.im.square());
  }
}
