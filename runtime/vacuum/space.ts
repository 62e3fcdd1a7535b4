// What the engine needs from a way of taking derivatives. Lengths are of ct, in metres.
import type { Machine } from "../arrays/machine.ts";
import type { Reals } from "../outputs/dumps.ts";
import type { Scheme } from "./scheme.ts";

/** Queues some launches. It can be called any number of times. */
export type Task = () => void;

/** The sets that make up the state. */
export type SetName = "strong" | "weak" | "deviation";

export interface Space {
  /** Of one set. */
  readonly words: number;
  /** Writes its tables, and sets the variables of its layout. Call it before all else. */
  install(machine: Machine): void;
  /** Puts the script's fields in place. */
  start(): void;
  /** Lets every set follow Maxwell's equations. */
  flow(length: number, degrees?: Scheme["degrees"][number]): Task;
  /** δ ← δ − length × L(P, M). */
  kick(length: number, isCentred: boolean): Task;
  /** Works out what outputs read at the nodes. */
  reveal(): void;
  /** The address of `words` words that are free until the next step. */
  borrow(): number;
  read(set: SetName): Promise<Reals>;
  /** Returns whether the values fit. */
  write(set: SetName, values: Reals): boolean;
}
