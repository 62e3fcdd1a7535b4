// A run on the calling thread.
import { chooseBackend, optionWarnings } from "../backends.ts";
import { readCheckpoint, writeCheckpoint } from "../checkpoint/contents.ts";
import { openPieces, type PieceStore, writePieces } from "../checkpoint/pieces.ts";
import type { Communicator } from "../communicator.ts";
import { coreOf } from "../cores.ts";
import type { Driver } from "../driver.ts";
import { refuse } from "../errors.ts";
import type { Formulas } from "../formulas.ts";
import { readMemorySize, requireFit } from "../memory.ts";
import type { Dump, MeshDump, ParticleRecords, ParticlesDump } from "../outputs/dumps.ts";
import type { OutputResult } from "../outputs/results.ts";
import { bindParams, boundParams } from "../params.ts";
import type { Givens } from "../plan.ts";
import type { Diagnostic, Program } from "../program/program.ts";
import { declaredDumps } from "../program/storage.ts";
import { requireSplit } from "../ranks/refusals.ts";
import { fromAll, fromFirst } from "../ranks/values.ts";
import { storedParticles } from "../stored/particles.ts";
import type { Results, Session, SimulationOptions, Start, Status } from "./session.ts";

/** What one call of `advance` aims at. */
export const SLICE_MS = 100;

type Options = SimulationOptions & { readonly communicator?: Communicator };

function listing(named: readonly { readonly name: string }[]): string {
  return named.map(({ name }) => `\`${name}\``).join(", ");
}

export class LocalSession implements Session {
  readonly #driver: Driver;
  readonly #params: SimulationOptions["params"];
  readonly #optionWarnings: readonly Diagnostic[];
  #batch = 1;
  #setupMs = 0;
  #loopMs = 0;
  readonly #traffic = { dispatches: 0, bytes_read: 0 };
  readonly #sent = { bytes: 0, messages: 0 };

  /** Starts at t = 0, or from a checkpoint. */
  static async open(program: Program, options: Options, from?: Start): Promise<LocalSession> {
    const started = performance.now();
    chooseBackend(program, options);
    const session =
      await (from ? LocalSession.#restore(program, options, from) : LocalSession.#create(program, options));
    session.#setupMs += performance.now() - started;
    return session;
  }

  static async #create(program: Program, options: Options): Promise<LocalSession> {
    const formulas = bindParams(program, options.params);
    const files = await coreOf(program).read?.(program, formulas, options.readParticles ?? storedParticles(program));
    return await LocalSession.#fill(
      program,
      formulas,
      files?.givens ?? {},
      options,
      (driver) => driver.start(files?.state()),
    );
  }

  static async #restore(program: Program, options: Options, from: Start): Promise<LocalSession> {
    const { formulas, givens, params, driver, engine, pieces, timing } = await readCheckpoint(
      program,
      from.bytes,
      options.params,
    );
    const state = engine ?? await openPieces(pieces!, from.pieces, options.communicator);
    const resume = (fresh: Driver): Promise<void> => fresh.resume(driver, state);
    const session = await LocalSession.#fill(program, formulas, givens, { ...options, params }, resume);
    [session.#setupMs, session.#loopMs] = [timing.setupMs, timing.loopMs];
    return session;
  }

  static async #fill(
    program: Program,
    formulas: Formulas,
    known: Givens,
    options: Options,
    fill: (driver: Driver) => Promise<void>,
  ): Promise<LocalSession> {
    const ranks = options.communicator?.size;
    const givens = { ...known, ranks };
    if (ranks) requireSplit(program, formulas, ranks, chooseBackend(program, options));
    const maxMemory = readMemorySize(options.maxMemory ?? Infinity);
    if (maxMemory < Infinity) requireFit(coreOf(program).plan(program, formulas, givens, maxMemory), maxMemory);
    const driver = await coreOf(program).open(program, formulas, givens, { ...options, maxMemory });
    try {
      await fill(driver);
      return new LocalSession(driver, options);
    } catch (error) {
      driver.engine.dispose();
      throw error;
    }
  }

  private constructor(driver: Driver, options: SimulationOptions) {
    this.#driver = driver;
    this.#params = structuredClone(options.params);
    this.#optionWarnings = optionWarnings(driver.program, options);
  }

  get status(): Status {
    const { program, formulas, plan, engine, index, steps, time, sampling, warnings } = this.#driver;
    return {
      params: boundParams(program, formulas),
      seed: formulas.get(program.seed),
      plan,
      backend: engine.backend,
      progress: { step: index, steps, time, ...sampling },
      warnings: [...this.#optionWarnings, ...warnings],
    };
  }

  async advance(last: number): Promise<void> {
    const driver = this.#driver;
    const { communicator } = driver.engine;
    // Every rank must take the same steps, so all go by one clock.
    const clock = (): number => fromFirst(communicator, performance.now());
    const sliceStart = clock();
    const sent = { ...communicator?.traffic };
    const before = driver.engine.traffic;
    let now = sliceStart;
    while (driver.index < Math.min(last, driver.steps) && now - sliceStart < SLICE_MS / 2) {
      const [from, started] = [driver.index, now];
      await driver.advance(Math.min(this.#batch, last - from));
      now = clock();
      const taken = driver.index - from;
      this.#batch = Math.max(1, Math.min(4 * this.#batch, Math.floor(taken * SLICE_MS / (now - started))));
      this.#batch = Math.min(this.#batch, driver.engine.batchLimit);
    }
    if (before) {
      this.#traffic.dispatches += driver.engine.traffic!.dispatches - before.dispatches;
      this.#traffic.bytes_read += driver.engine.traffic!.bytesRead - before.bytesRead;
    }
    for (const key of communicator ? ["bytes", "messages"] as const : []) {
      this.#sent[key] += communicator!.traffic[key] - sent[key]!;
    }
    this.#loopMs += now - sliceStart;
  }

  async output(name: string): Promise<OutputResult> {
    const { program, recorder, index, time } = this.#driver;
    const output = program.outputs.find((output) => output.name === name);
    if (output) return (await this.#driver.outputs([output]))[0];
    const dumped = declaredDumps(program).find((output) => output.name === name);
    if (dumped) return { unit: dumped.unit, dump: await recorder.peek(dumped, index, time) };
    const names = listing([...program.outputs, ...declaredDumps(program)]);
    throw refuse(
      "unknown-output",
      `The script has no output \`${name}\``,
      names ? `It has ${names}` : "Declare it with `output`",
    );
  }

  async grid(formula: string): Promise<MeshDump> {
    return await this.#read("mesh", formula) as MeshDump;
  }

  async particles(species: string): Promise<ParticleRecords> {
    return (await this.#read("particles", species) as ParticlesDump)?.species[0];
  }

  async checkpoint(store?: PieceStore): Promise<Uint8Array<ArrayBuffer>> {
    const driver = this.#driver;
    const { engine } = driver;
    return await writeCheckpoint(driver.program, {
      formulas: driver.formulas,
      givens: driver.givens,
      params: this.#params,
      driver: driver.save(),
      ...engine.share
        ? { pieces: await writePieces(engine.communicator!, engine, store) }
        : { engine: await engine.save() },
      timing: { setupMs: this.#setupMs, loopMs: this.#loopMs },
    });
  }

  async results(): Promise<Results> {
    const driver = this.#driver;
    const { backend } = driver.engine;
    const values = await driver.outputs(driver.program.outputs);
    const outputs = [
      ...driver.program.outputs.map((output, k) => ({ ...output, result: values[k] })),
      ...declaredDumps(driver.program).map((output) => ({ ...output, result: driver.recorder.result(output) })),
    ].sort((a, b) => a.place.line - b.place.line || a.place.column - b.place.column);
    const particleSteps = await driver.particleSteps();
    return {
      outputs: Object.fromEntries(outputs.map(({ name, result }) => [name, result])),
      expectations: await driver.expectations(),
      diagnostics: this.status.warnings,
      backend: backend.name,
      ...backend.name === "webgpu" && { adapter: { name: backend.adapter, software: backend.software } },
      timing: {
        setup_s: this.#setupMs / 1000,
        loop_s: this.#loopMs / 1000,
        steps: driver.index,
        ...driver.sampling && { loops: driver.sampling.loops },
        particle_steps: particleSteps,
        ...driver.engine.traffic && this.#traffic,
        ...driver.engine.communicator && this.#sentByAll(driver.engine.communicator),
      },
    };
  }

  dispose(): Promise<void> {
    return Promise.resolve(this.#driver.engine.dispose());
  }

  #sentByAll(communicator: Communicator): Partial<Results["timing"]> {
    const all = fromAll(communicator, this.#sent);
    const total = (key: "bytes" | "messages"): number => all.reduce((sum, sent) => sum + sent[key], 0);
    return { ranks: all.length, bytes_sent: total("bytes"), messages: total("messages") };
  }

  /** Only rank 0 gets it. */
  #read(kind: "mesh" | "particles", name: string): Promise<Dump | undefined> {
    const { program, recorder, index, time } = this.#driver;
    const readable = program.dumps.filter((dump) => dump.onRequest && dump.kind === kind);
    const found = readable.find((dump) => dump.name === name);
    if (found) return recorder.peek(found, index, time);
    throw refuse(
      "not-readable",
      `The program cannot give ${kind === "mesh" ? "the grid value" : "the particles of"} \`${name}\``,
      `It can give ${
        listing(readable) || "none"
      }. List others in the \`readable\` of \`compile\`, or in \`sauter build --readable\``,
    );
  }
}
