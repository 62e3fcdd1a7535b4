// The jobs of a slab that has neighbours. Each does the edges first, and the interior while their messages travel.
import { FIELD_ARRAYS } from "../../program/pic_plan.ts";
import { GHOSTS } from "../../program/wasm_abi.ts";
import type { Span } from "../../ranks/share.ts";
import type { Job, PicMachine } from "../pic_machine.ts";
import { Mail } from "./mail.ts";
import type { Neighbours } from "./neighbours.ts";
import { Planes } from "./planes.ts";

const CURRENT = ["J.x", "J.y", "J.z"].map((name) => FIELD_ARRAYS.indexOf(name));

export class SlabSteps {
  readonly #planes: Planes;
  readonly #mail: Mail;
  readonly #tiles: Readonly<Record<"edges" | "interior" | "all", Span>>;
  readonly #rows: Readonly<Record<"edges" | "interior", Span>>;

  constructor(readonly machine: PicMachine, neighbours: Neighbours) {
    this.#planes = new Planes(machine, neighbours);
    this.#mail = new Mail(machine, neighbours);
    const { edges, ownTiles, rows, widths, tiling } = machine.layout;
    const [outer, all] = [edges.length * tiling.perLayer, ownTiles.end - ownTiles.first];
    this.#tiles = {
      edges: { first: 0, end: outer },
      interior: { first: outer, end: all },
      all: { first: 0, end: all },
    };
    // Rows go on round the slab's end, so those of both edges are one range. In 1D there is one row.
    const planes = widths[tiling.lastAxis];
    const perPlane = (rows.end - rows.first) / planes;
    const interior = { first: rows.first + GHOSTS.after * perPlane, end: rows.end - GHOSTS.before * perPlane };
    this.#rows = tiling.dimensions > 1 && interior.first < interior.end
      ? { edges: { first: interior.end, end: rows.end + GHOSTS.after * perPlane }, interior }
      : { edges: rows, interior: { first: 0, end: 0 } };
  }

  /** The uniforms of round 0 must be those of this step. */
  takeStep(firstStep: number): void {
    this.#deposit({ job: "advance", subject: -1, firstStep }, CURRENT, this.#mail);
    for (const pass of this.machine.layout.program.pic.grid!.passes.step) this.runPass(pass, firstStep);
  }

  spread(moment: number): void {
    const arrays = [FIELD_ARRAYS.length + moment];
    this.#deposit({ job: "spread", subject: moment }, arrays);
    this.machine.run({ job: "spread", subject: moment, phases: [0, this.machine.layout.rowItems()] });
    this.fillHalos(arrays);
  }

  runPass(subject: number, firstStep?: number): void {
    const { machine } = this;
    const run = (rows: Span): void =>
      machine.run({ job: "pass", subject, firstStep, rows, phases: [machine.layout.rowItems(rows)] });
    run(this.#rows.edges);
    const halos = this.#planes.startHalos(machine.kernels.sharedArrays[subject]);
    run(this.#rows.interior);
    halos.wait();
  }

  fillHalos(arrays: readonly number[]): void {
    this.#planes.startHalos(arrays).wait();
  }

  #deposit({ job, subject, firstStep }: Omit<Job, "phases">, arrays: readonly number[], mail?: Mail): void {
    const { machine } = this;
    const run = (job: Job["job"], tiles: Span, continues = true): void =>
      machine.run({ job, subject, firstStep, tiles, continues, phases: [machine.layout.tileItems(tiles)] });
    run(job, this.#tiles.edges, false);
    const handover = this.#planes.startHandover(arrays);
    const particles = mail?.start();
    run(job, this.#tiles.interior);
    handover.wait();
    particles?.wait();
    run("flush", this.#tiles.edges);
    const returned = this.#planes.startReturn(arrays);
    if (mail) run("collect", this.#tiles.all);
    returned.wait();
  }
}
