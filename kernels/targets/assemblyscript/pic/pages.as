// Particles live in pages: a link to the page before, then PAGE values of each column. Pages come from a pool that
// grows the memory as needed, so storage never has to be copied, and no particle is dropped for want of room.

const PAGE_HEADER: usize = 16;
const COLUMN: usize = <usize>PAGE * WORD;

@inline function tileAt(index: i32): usize {
  return load<usize>(HEADER_tiles) + <usize>index * TILE_BYTES;
}

/** The particles of a species in a tile, and those that have left the tile or were born in it in this step. */
@inline function residents(tile: usize, species: i32): usize {
  return tile + TILE_end + <usize>species * 2 * LIST_end;
}

@inline function outbox(tile: usize, species: i32): usize {
  return residents(tile, species) + LIST_end;
}

@inline function freeList(species: i32): usize {
  return FREE_PAGES + <usize>species * 4;
}

/** Takes memory that the pool has never given out. */
function extendPool(bytes: usize): usize {
  const start = load<usize>(HEADER_poolNext);
  const end = <u64>start + <u64>bytes;
  const needed = <i32>(end >> 16) + 1;
  if (needed > pagesSeen) {
    let more = min(max(max(pagesSeen >> 2, 16), needed - pagesSeen), 65536 - pagesSeen);
    while (more > 0 && memory.grow(more) < 0) more >>= 1;
    pagesSeen += more;
    atomic.store<i32>(HEADER_memoryPages, pagesSeen);
    if (needed > pagesSeen) {
      store<i32>(HEADER_outOfMemory, 1);
      atomic.store<i32>(HEADER_failedStep, step);
      unreachable();
    }
  }
  store<usize>(HEADER_poolNext, <usize>end);
  return start;
}

function takePage(species: i32): usize {
  lock();
  let page = load<usize>(freeList(species));
  seeMemory();
  if (page) store<usize>(freeList(species), load<usize>(page));
  else page = extendPool(PAGE_HEADER + <usize>columnsOf(species) * COLUMN);
  unlock();
  return page;
}

/** Gives a list's newest page back to the pool. */
function dropPage(list: usize, species: i32): void {
  const page = load<usize>(list + LIST_head);
  const before = load<usize>(page);
  store<usize>(list + LIST_head, before);
  store<i32>(list + LIST_fill, before ? PAGE : 0);
  lock();
  store<usize>(page, load<usize>(freeList(species)));
  store<usize>(freeList(species), page);
  unlock();
}

function clear(list: usize, species: i32): void {
  while (load<usize>(list + LIST_head)) dropPage(list, species);
  store<i32>(list + LIST_total, 0);
}

/** The address of a particle's first column. */
@inline function slotOf(page: usize, index: i32): usize {
  return page + PAGE_HEADER + <usize>index * WORD;
}

@inline function copyParticle(to: usize, from: usize, stride: usize, columns: i32): void {
  for (const end = to + <usize>columns * COLUMN; to < end; to += COLUMN, from += stride) store<word>(to, load<word>(from));
}

/** Adds a particle whose columns lie `stride` bytes apart. */
function append(list: usize, species: i32, from: usize, stride: usize): void {
  let page = load<usize>(list + LIST_head);
  let fill = load<i32>(list + LIST_fill);
  if (!page || fill == PAGE) {
    const fresh = takePage(species);
    store<usize>(fresh, page);
    store<usize>(list + LIST_head, page = fresh);
    fill = 0;
  }
  copyParticle(slotOf(page, fill), from, stride, columnsOf(species));
  store<i32>(list + LIST_fill, fill + 1);
  store<i32>(list + LIST_total, load<i32>(list + LIST_total) + 1);
}

/** Adds the particles that are in `bits` lanes of the stage. */
function bear(list: usize, species: i32, bits: i32): void {
  for (; bits; bits &= bits - 1) append(list, species, scratch + STAGE + <usize>ctz(bits) * WORD, 16);
}

/** Fills the last vector of a page with copies, so that no lane computes on stale numbers. */
@inline function pad(page: usize, count: i32, species: i32): void {
  for (let k = count; k % LANES; k++) copyParticle(slotOf(page, k), slotOf(page, count - 1), COLUMN, columnsOf(species));
}

/**
 * Takes out of a page the particles that the step marked as leaving or gone. The list's last particle fills each hole;
 * pages are stepped from the newest, so that one has had its step.
 */
function evict(tile: usize, species: i32, page: usize): void {
  const list = residents(tile, species);
  const gone = load<u64>(scratch + GONE);
  for (let marked = gone | load<u64>(scratch + LEAVING); marked;) {
    const index = 63 - <i32>clz(marked);
    const bit = <u64>1 << index;
    marked ^= bit;
    if (!(gone & bit)) append(outbox(tile, species), species, slotOf(page, index), COLUMN);
    const last = load<i32>(list + LIST_fill) - 1;
    copyParticle(slotOf(page, index), slotOf(load<usize>(list + LIST_head), last), COLUMN, columnsOf(species));
    store<i32>(list + LIST_fill, last);
    store<i32>(list + LIST_total, load<i32>(list + LIST_total) - 1);
    if (last == 0) dropPage(list, species);
  }
  store<u64>(scratch + GONE, 0);
  store<u64>(scratch + LEAVING, 0);
}

/** The lanes of a vector of particles whose cell is in `tile`. Cells are the first column, the third and the fifth. */
@inline function inside(tile: usize, slot: usize): v128 {
  let mask = i32x4.splat(-1);
  for (let axis: usize = 0; axis < DIMENSIONS; axis++) {
    const cell = i32x4.sub(v128.load(slot + 2 * axis * COLUMN), v128.load32_splat(tile + 4 * axis, TILE_origin));
    mask = v128.andnot(v128.and(mask, intLess(cell, v128.load32_splat(tile + 4 * axis, TILE_extent))), intLess(cell, i32x4.splat(0)));
  }
  return mask;
}

/** Takes in what the neighbours' outboxes hold for this tile, always in the same order. */
function collect(tile: usize): void {
  for (let k = 0, count = load<i32>(tile + TILE_neighbourCount); k < count; k++) {
    const neighbour = load<usize>(tile + TILE_neighbours + <usize>k * 4);
    for (let species = 0; species < SPECIES; species++) {
      const list = outbox(neighbour, species);
      let fill = load<i32>(list + LIST_fill);
      for (let page = load<usize>(list + LIST_head); page; page = load<usize>(page), fill = PAGE) {
        for (let first = 0; first < fill; first += LANES) {
          let bits = laneBits(inside(tile, slotOf(page, first))) & ((1 << min(fill - first, LANES)) - 1);
          for (; bits; bits &= bits - 1) append(residents(tile, species), species, slotOf(page, first + ctz(bits)), COLUMN);
        }
      }
    }
  }
}

/** Moves a page's sum for a tally into the tile's, in f64. */
@inline function bank(tile: usize, tally: usize): void {
  const lanes = scratch + TALLIES + 2 * tally;
  let sum = load<f64>(tile + tally);
  for (let k: usize = 0; k < 16; k += WORD) sum += <f64>load<real>(lanes + k);
  store<f64>(tile + tally, sum);
  v128.store(lanes, i32x4.splat(0));
}

/**
 * WebAssembly has no prefetch. Reading a word of each cache line at once lets the misses overlap, and going downwards
 * leads the processor on to the page that comes next.
 */
@inline function fetchPage(page: usize, species: i32): void {
  let words = 0;
  for (let at = slotOf(page, 0) + <usize>busyColumnsOf(species) * COLUMN - 4; at > page; at -= 64) words |= load<i32>(at);
  store<i32>(scratch + STAGE, words);
}

/** Steps every particle of a tile. Returns whether any of them deposited a current. */
function stepParticles(tile: usize): bool {
  let hasFields = false;
  let hasCurrent = false;
  for (let species = 0; species < SPECIES; species++) clear(outbox(tile, species), species);
  for (let species = 0; species < SPECIES; species++) {
    const list = residents(tile, species);
    if (!isStepped(species) || !load<usize>(list + LIST_head)) continue;
    store<f64>(tile + TILE_particleSteps, load<f64>(tile + TILE_particleSteps) + <f64>load<i32>(list + LIST_total));
    if (gathers(species) && !hasFields) {
      copyFields(tile);
      hasFields = true;
    }
    if (deposits(species)) hasCurrent = true;
    let count = load<i32>(list + LIST_fill);
    for (let page = load<usize>(list + LIST_head); page; count = PAGE) {
      const before = load<usize>(page);
      if (count == PAGE) fetchPage(page, species);
      pad(page, count, species);
      stepPage(species, tile, slotOf(page, 0), <usize>count * WORD);
      if (HAS_TALLIES) {
        bank(tile, TILE_radiated);
        bank(tile, TILE_supplied);
      }
      evict(tile, species, page);
      page = before;
    }
  }
  return hasCurrent;
}

/** Runs one of the readers of `observePage` over a tile: the reductions that are wanted, or a moment. */
function observeParticles(tile: usize, moment: i32): bool {
  let hasFields = false;
  let hasAny = false;
  for (let species = 0; species < SPECIES; species++) {
    const list = residents(tile, species);
    const need = needs(species, moment);
    if (need == NEEDS_NOTHING || !load<usize>(list + LIST_head)) continue;
    if (need == NEEDS_FIELDS && !hasFields) {
      copyFields(tile);
      hasFields = true;
    }
    hasAny = true;
    let count = load<i32>(list + LIST_fill);
    for (let page = load<usize>(list + LIST_head); page; page = load<usize>(page), count = PAGE) {
      pad(page, count, species);
      observePage(species, moment, need, tile, slotOf(page, 0), <usize>count * WORD);
    }
  }
  return hasAny;
}

/** The first number from `least` on that the slice `item` takes. */
@inline function nextOfSlice(least: i32, slices: i32): i32 {
  return least + (item + slices - least % slices) % slices;
}

function measureParticles(slices: i32): void {
  const end = load<i32>(HEADER_endTile);
  for (let k = nextOfSlice(load<i32>(HEADER_firstTile), slices); k < end; k += slices) observeParticles(tileAt(k), -1);
}

/** Where this thread's slice of a reduction is summed, or 0 if the reduction is not wanted. */
@inline function accumulator(reduction: i32): usize {
  const record = ACCUMULATORS + <usize>reduction * ACCUMULATOR_end;
  const address = load<usize>(record + ACCUMULATOR_address);
  return address ? address + <usize>item * load<usize>(record + ACCUMULATOR_sliceBytes) : 0;
}
