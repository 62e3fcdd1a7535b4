// What a slab of the grid needs in order to work with the slabs of other processes. See runtime/wasm/slabs/.

export function fillGhosts(array: i32): void {
  seeMemory();
  for (let z = low(2); z < high(2); z++) for (let y = low(1); y < high(1); y++) exchangeGhosts(array, y, z, false);
}

/** Puts a tile's sums by, and after them whether there are any. */
function stashSums(tile: usize, hasAny: bool): void {
  const stash = load<usize>(tile + TILE_stash);
  store<bool>(stash + SUMS_BYTES, hasAny);
  for (let k: usize = 0; hasAny && k < SUMS_BYTES; k += 16) {
    v128.store(stash + k, v128.load(scratch + SUMS + k));
    v128.store(scratch + SUMS + k, i32x4.splat(0));
  }
}

function flushStash(tile: usize, moment: i32, stamp: i32): void {
  const stash = load<usize>(tile + TILE_stash);
  if (!stash) return;
  if (load<bool>(stash + SUMS_BYTES)) flush(tile, stash - SUMS, moment, stamp);
  atomic.store<i32>(tile + TILE_stamp, stamp);
}

// Mail is what the outboxes of a layer of tiles hold for another slab. For each outbox with any, it has a label (the
// tile's place in the layer, the species, and a count) and then those particles, in the order in which `collect` meets them.
const LABEL_BYTES: usize = 12;

/** The most bytes that the mail of a layer can take. */
export function mailBound(layer: usize, tiles: i32): f64 {
  let bytes: f64 = 0;
  for (let k = 0; k < tiles; k++) {
    for (let species = 0; species < SPECIES; species++) {
      const count = load<i32>(outbox(layer + <usize>k * TILE_BYTES, species) + LIST_total);
      if (count) bytes += <f64>LABEL_BYTES + <f64>count * <f64>(<usize>columnsOf(species) * WORD);
    }
  }
  return bytes;
}

/** Writes the particles whose cell along the last axis is from `first` up to `end`. Returns the end of what it wrote. */
function packList(list: usize, species: i32, first: i32, end: i32, to: usize): usize {
  const columns = <usize>columnsOf(species);
  let fill = load<i32>(list + LIST_fill);
  for (let page = load<usize>(list + LIST_head); page; page = load<usize>(page), fill = PAGE) {
    for (let k = 0; k < fill; k++) {
      const slot = slotOf(page, k);
      const cell = load<i32>(slot + 2 * (DIMENSIONS - 1) * COLUMN);
      if (cell < first || cell >= end) continue;
      for (let column: usize = 0; column < columns; column++, to += WORD) store<word>(to, load<word>(slot + column * COLUMN));
    }
  }
  return to;
}

/** Returns the end of the mail that it wrote at `to`. */
export function packMail(layer: usize, tiles: i32, first: i32, end: i32, to: usize): usize {
  seeMemory();
  for (let k = 0; k < tiles; k++) {
    for (let species = 0; species < SPECIES; species++) {
      const start = to + LABEL_BYTES;
      const after = packList(outbox(layer + <usize>k * TILE_BYTES, species), species, first, end, start);
      if (after == start) continue;
      store<i32>(to, k);
      store<i32>(to, species, 4);
      store<usize>(to, (after - start) / (<usize>columnsOf(species) * WORD), 8);
      to = after;
    }
  }
  return to;
}

/** Fills an empty list from its newest page on. Returns the end of what it read. */
function unpackList(list: usize, species: i32, count: i32, from: usize): usize {
  const columns = columnsOf(species);
  let fill = (count - 1) % PAGE + 1;
  store<i32>(list + LIST_fill, fill);
  store<i32>(list + LIST_total, count);
  for (let link = list + LIST_head; count > 0; count -= fill, fill = PAGE) {
    const page = takePage(species);
    store<usize>(link, page);
    store<usize>(link = page, 0);
    for (let k = 0; k < fill; k++, from += <usize>columns * WORD) copyParticle(slotOf(page, k), from, WORD, columns);
  }
  return from;
}

/** Makes mail the outboxes of the tiles that stand for another slab's layer, in the round of the last job. */
export function unpackMail(layer: usize, tiles: i32, from: usize, end: usize): void {
  seeMemory();
  enterRound(0);
  for (let k = 0; k < tiles; k++) {
    for (let species = 0; species < SPECIES; species++) clear(outbox(layer + <usize>k * TILE_BYTES, species), species);
  }
  while (from < end) {
    const tile = layer + load<usize>(from) * TILE_BYTES;
    const species = load<i32>(from, 4);
    from = unpackList(outbox(tile, species), species, load<i32>(from, 8), from + LABEL_BYTES);
    post(tile, load<i32>(HEADER_firstStamp));
  }
}
