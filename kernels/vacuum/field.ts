import { type Real, real, type RealLike } from "../ir/expr.ts";
import { Vec3 } from "../ir/vec3.ts";

/** An electric and a magnetic vector in one unit: (E, cB), (D, B) or (P, M). */
export class Field {
  constructor(readonly E: Vec3, readonly B: Vec3) {}

  static readonly ZERO: Field = new Field(Vec3.ZERO, Vec3.ZERO);

  /** From E.x to B.z. */
  static of(parts: readonly Real[]): Field {
    return new Field(new Vec3(parts.slice(0, 3)), new Vec3(parts.slice(3)));
  }

  /** With only some components. `part` is also told a component's place among those. */
  static sparse(components: readonly number[], part: (component: number, slot: number) => Real): Field {
    return Field.ZERO.map((_, k) => components.includes(k) ? part(k, components.indexOf(k)) : real(0));
  }

  static sum(fields: readonly Field[]): Field {
    return fields.reduce((total, field) => total.add(field), Field.ZERO);
  }

  get parts(): Real[] {
    return [...this.E.parts, ...this.B.parts];
  }

  /** The components that are not known to be zero when compiling. */
  get support(): number[] {
    return this.parts.flatMap((part, k) => part.value === 0 ? [] : [k]);
  }

  map(change: (part: Real, component: number) => Real): Field {
    return Field.of(this.parts.map(change));
  }

  add(other: Field): Field {
    return new Field(this.E.add(other.E), this.B.add(other.B));
  }

  scale(factor: RealLike): Field {
    return this.map((part) => part.mul(factor));
  }

  /** (n × B, −n × E): Maxwell's curls, with `n` in place of ∇. */
  curls(n: Vec3): Field {
    return new Field(n.cross(this.B), this.E.cross(n));
  }
}
