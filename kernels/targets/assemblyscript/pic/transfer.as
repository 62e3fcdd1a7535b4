// What the host calls between jobs, on its own thread, to move particles and records in and out.

/** Adds a page that holds `count` particles to a tile, and returns its first slot for the host to fill. */
export function addPage(tile: usize, species: i32, count: i32): usize {
  step = -1;
  const list = residents(tile, species);
  const page = takePage(species);
  store<usize>(page, load<usize>(list + LIST_head));
  store<usize>(list + LIST_head, page);
  store<i32>(list + LIST_fill, count);
  store<i32>(list + LIST_total, load<i32>(list + LIST_total) + count);
  return slotOf(page, 0);
}

export function removeAll(tile: usize, species: i32): void {
  seeMemory();
  clear(residents(tile, species), species);
}

/** Takes `bytes`, a multiple of 16, from the pool for good. */
export function reserve(bytes: usize): usize {
  seeMemory();
  return extendPool(bytes);
}

/** Forgets every page, and starts the pool again at `start`. */
export function emptyPool(start: usize): void {
  for (let species = 0; species < SPECIES; species++) store<usize>(freeList(species), 0);
  store<usize>(HEADER_poolNext, start);
}

export function firstSlot(page: usize): usize {
  return slotOf(page, 0);
}
