import type { Engine, Tallies } from "../engine.ts";

export interface PicEngine extends Engine {
  tallies(): Promise<Tallies>;
}
