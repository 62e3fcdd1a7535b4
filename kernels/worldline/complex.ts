import { type Real, real, type RealLike } from "../ir/expr.ts";

/** A part that is 0 when compiling costs nothing, so one formula serves real, imaginary and complex cases. */
export class Complex {
  readonly re: Real;
  readonly im: Real;

  constructor(re: RealLike, im: RealLike = 0) {
    [this.re, this.im] = [real(re), real(im)];
  }

  static readonly ONE: Complex = new Complex(1);

  add(other: Complex): Complex {
    return new Complex(this.re.add(other.re), this.im.add(other.im));
  }

  sub(other: Complex): Complex {
    return new Complex(this.re.sub(other.re), this.im.sub(other.im));
  }

  mul({ re, im }: Complex): Complex {
    return new Complex(this.re.mul(re).sub(this.im.mul(im)), this.re.mul(im).add(this.im.mul(re)));
  }

  scale(factor: RealLike): Complex {
    return new Complex(this.re.mul(factor), this.im.mul(factor));
  }

  timesI(): Complex {
    return new Complex(this.im.neg(), this.re);
  }
}
