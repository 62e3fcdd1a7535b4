// Gets the records of a dump from an engine, or from those of all ranks. On any rank but 0, nothing comes of it.
import { type BoxRecords, cutAlongX, gatherNodes, gatherParticles } from "../ranks/records.ts";
import type { Span } from "../ranks/share.ts";
import { fromAll } from "../ranks/values.ts";
import type { DumpOutput } from "../program/storage.ts";
import { type MeshDump, peakOf } from "./dumps.ts";
import { meshOf, storedSpans } from "./meshes.ts";
import type { Meter } from "./meter.ts";
import { indices, Records } from "./records.ts";

/** On several ranks, a mesh with more nodes than this is handed over in parts. */
const WHOLE_NODES = 2 ** 18;
/** Parts are the thinnest power of two that makes no more of them than this. */
const MOST_PARTS = 32;

type Contents = Pick<MeshDump, "axes" | "components" | "part">;

export class Collector {
  readonly #recording: number;
  readonly #recordBytes: number;

  constructor(readonly meter: Meter, readonly output: DumpOutput) {
    this.#recording = meter.program.dumps.indexOf(output);
    this.#recordBytes = output.columns.length * (meter.program.precision === "f32" ? 4 : 8);
  }

  /** @param choose The numbers of those of a rank's records that are worth sending. */
  async particles(species: number, choose?: (own: Records) => Uint32Array): Promise<Records | undefined> {
    const { engine } = this.meter;
    const own = await engine.collect(this.#recording, species);
    if (!engine.share) return this.#read(own);
    return this.#read(
      gatherParticles(engine.communicator!, choose ? this.#picked(own, choose(this.#read(own)!)) : own),
    );
  }

  /** @param mayPart Whether a large mesh may come in parts, so that no rank has to hold all of it. */
  async *mesh(mayPart: boolean): AsyncGenerator<Contents> {
    const { meter: { program, formulas, engine }, output } = this;
    const buffer = await engine.collect(this.#recording, "grid");
    if (!engine.share) return yield meshOf(program, formulas, output, this.#read(buffer)!);
    const boxes = engine.share.nodes(this.#recording);
    const own = { boxes, bytes: new Uint8Array(buffer), recordBytes: this.#recordBytes };
    const cells = program.axes.map(({ cells }) => formulas.get(cells));
    if (mayPart && cells.reduce((a, b) => a * b) > WHOLE_NODES) return yield* this.#parts(own, cells[0]);
    const records = this.#read(gatherNodes(engine.communicator!, own));
    if (records) yield meshOf(program, formulas, output, records);
  }

  *#parts(own: BoxRecords, planes: number): Generator<Contents> {
    const { meter: { program, formulas, engine: { communicator } }, output } = this;
    const ranks = fromAll(communicator, this.#peaks(own));
    const peaks = output.columns.map((_, k) => Math.max(...ranks.map((peaks) => peaks[k])));
    let thickness = 1;
    while (thickness * MOST_PARTS < planes) thickness *= 2;
    for (let first = 0; first < planes; first += thickness) {
      const part: Span = { first, end: Math.min(planes, first + thickness) };
      const records = this.#read(gatherNodes(communicator!, cutAlongX(own, storedSpans(program, formulas, part))));
      if (!records) continue;
      const { axes, components } = meshOf(program, formulas, output, records, part);
      yield { axes, part, components: components.map((component, k) => ({ ...component, peak: peaks[k] })) };
    }
  }

  #picked(records: ArrayBuffer, numbers: Uint32Array): ArrayBuffer {
    const size = this.#recordBytes;
    const bytes = new Uint8Array(numbers.length * size);
    numbers.forEach((number, k) => bytes.set(new Uint8Array(records, number * size, size), k * size));
    return bytes.buffer;
  }

  #peaks({ bytes }: BoxRecords): number[] {
    const records = this.#read(bytes.buffer as ArrayBuffer)!;
    const all = indices(records.count);
    return this.output.columns.map(({ name }) => peakOf(records.reals(name, all)));
  }

  #read(buffer?: ArrayBuffer): Records | undefined {
    return buffer && new Records(buffer, this.output.columns, this.meter.program.precision);
  }
}
