// Puts together what the ranks of a PIC run hold. Their tiles, particles and points follow each other in the ranks' order.
import { requireSound } from "../checkpoint/shapes.ts";
import { concatenate } from "../concatenate.ts";
import type { Columns, EngineState } from "../engine.ts";
import type { Piece } from "../ranks/share.ts";
import { toEach, toFirst } from "../ranks/values.ts";
import type { PicEngine } from "./engine.ts";

type Values = Columns[string];

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

function join<Kind extends Values>(parts: readonly Kind[]): Kind {
  return parts.length === 1 ? parts[0] : concatenate(parts[0].constructor as new (length: number) => Kind, parts);
}

export function joinByName<Kind extends Values>(
  parts: readonly Readonly<Record<string, Kind>>[],
): Record<string, Kind> {
  requireSound(parts.every((part) => String(Object.keys(part)) === String(Object.keys(parts[0]))), "its pieces");
  return mapValues(parts[0], (_, name) => join(parts.map((part) => part[name])));
}

/** The state that one process would have saved. */
export async function joinPieces(pieces: readonly Piece[]): Promise<EngineState> {
  const states: EngineState[] = [];
  for (const piece of pieces) states.push(await piece.read());
  const [{ species, tallies, tiles }] = states;
  requireSound(states.every((state) => state.tiles?.layout === tiles?.layout), "its pieces");
  return {
    species: mapValues(species, (_, name) => joinByName(states.map((state) => state.species[name]))),
    arrays: joinByName(states.map(({ arrays }) => arrays)),
    tallies,
    tiles: tiles && {
      layout: tiles.layout,
      counts: joinByName(states.map((state) => state.tiles!.counts)),
      tallies: join(states.map((state) => state.tiles!.tallies)),
    },
  };
}

/** Lets `edit` change the arrays of the whole grid in place. Of several ranks, the first does it. */
export async function editWholeGrid(engine: PicEngine, edit: (arrays: EngineState["arrays"]) => void): Promise<void> {
  const { communicator } = engine;
  const slabs = toFirst(communicator, await engine.saveArrays());
  let whole: EngineState["arrays"] = {};
  if (slabs) edit(whole = joinByName(slabs));
  if (!communicator) return await engine.load({ species: {}, arrays: whole });
  let end = 0;
  const parts = Array.from({ length: communicator.size }, (_, rank) => {
    const first = end;
    end += slabs?.[rank]["E.x"].length ?? 0;
    return mapValues(whole, (array) => array.subarray(first, end));
  });
  await engine.load({ species: {}, arrays: toEach(communicator, parts)[0] });
}
