import { input, type Mask, type Real, real, type RealLike, sum, TINY } from "./expr.ts";

export const AXES = ["x", "y", "z"] as const;

export class Vec3 {
  readonly parts: readonly Real[];

  constructor(parts: readonly RealLike[]) {
    this.parts = parts.map(real);
  }

  static readonly ZERO: Vec3 = new Vec3([0, 0, 0]);

  /** The inputs `name.x`, `name.y` and `name.z`. */
  static input(name: string): Vec3 {
    return new Vec3(AXES.map((axis) => input(`${name}.${axis}`)));
  }

  /** Whether it is known to be zero when compiling. */
  get isZero(): boolean {
    return this.parts.every((part) => part.value === 0);
  }

  map(change: (part: Real, axis: number) => Real): Vec3 {
    return new Vec3(this.parts.map(change));
  }

  add(other: Vec3): Vec3 {
    return this.map((part, k) => part.add(other.parts[k]));
  }

  sub(other: Vec3): Vec3 {
    return this.map((part, k) => part.sub(other.parts[k]));
  }

  scale(factor: RealLike): Vec3 {
    return this.map((part) => part.mul(factor));
  }

  dot(other: Vec3): Real {
    return sum(this.parts.map((part, k) => part.mul(other.parts[k])));
  }

  cross(other: Vec3): Vec3 {
    const [a, b] = [this.parts, other.parts];
    return this.map((_, k) => a[(k + 1) % 3].mul(b[(k + 2) % 3]).sub(a[(k + 2) % 3].mul(b[(k + 1) % 3])));
  }

  squared(): Real {
    return this.dot(this);
  }

  norm(): Real {
    return this.squared().sqrt();
  }

  /** The unit vector along it; the zero vector stays zero. */
  direction(): Vec3 {
    return this.scale(this.norm().max(TINY).inverse());
  }

  /** It where `condition` holds, and `otherwise` elsewhere. */
  where(condition: Mask, otherwise: Vec3): Vec3 {
    return this.map((part, k) => condition.select(part, otherwise.parts[k]));
  }

  named(label: string): Vec3 {
    return this.map((part, k) => part.named(`${label}_${AXES[k]}`));
  }

  /** Its components under the names that {@link Vec3.input} reads. */
  entries(name: string): Record<string, Real> {
    return Object.fromEntries(this.parts.map((part, k) => [`${name}.${AXES[k]}`, part]));
  }
}
