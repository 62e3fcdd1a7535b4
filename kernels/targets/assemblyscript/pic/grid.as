// Jobs on a grid. What is stored is always periodic: arrays have ghost points that mirror the other side. A tile works on
// its own copy of the fields and its own sums of current, which stay in the cache and have constant strides.
// A slab of a grid is periodic by itself, and the host then puts its neighbours' points into the ghosts.

@inline function along(table: usize, axis: i32): i32 {
  return load<i32>(table + <usize>axis * 4);
}

@inline function cells(axis: i32): i32 {
  return along(HEADER_cells, axis);
}

/** The first cell that this memory holds, and how many. */
@inline function low(axis: i32): i32 {
  return along(HEADER_low, axis);
}

@inline function high(axis: i32): i32 {
  return along(HEADER_high, axis);
}

@inline function width(axis: i32): i32 {
  return high(axis) - low(axis);
}

@inline function stride(axis: i32): i32 {
  return axis == 0 ? <i32>WORD : along(HEADER_strideY, axis - 1);
}

/** Ghosts exist only along the grid's own axes. */
@inline function ghosts(axis: i32, count: i32): i32 {
  return axis < <i32>DIMENSIONS ? count : 0;
}

@inline function pointAt(array: i32, x: i32, y: i32, z: i32): usize {
  const offset = (x + GHOSTS_beforeX) * stride(0) + (y + ghosts(1, GHOSTS_before)) * stride(1) + (z + ghosts(2, GHOSTS_before)) * stride(2);
  return load<usize>(HEADER_arrays) + <usize>array * load<usize>(HEADER_arrayBytes) + <usize>offset;
}

@inline function tilePoint(array: i32, tile: usize, x: i32, y: i32, z: i32): usize {
  const origin = tile + TILE_origin;
  return pointAt(array, along(origin, 0) + x, along(origin, 1) + y, along(origin, 2) + z);
}

@inline function modulo(value: i32, period: i32): i32 {
  return (value % period + period) % period;
}

/** The lowest index, among the points and their ghosts, that stands for point `index`. */
@inline function firstImage(axis: i32, index: i32): i32 {
  const before = ghosts(axis, GHOSTS_before);
  return low(axis) + (index - low(axis) + before) % width(axis) - before;
}

/** Copies a row of an array to its ghosts or, to fold, adds them to it and clears them. */
function exchangeGhosts(array: i32, y: i32, z: i32, folds: bool): void {
  const row = pointAt(array, low(0), y, z);
  if (!folds) exchangeEnds(row, false);
  for (let k = firstImage(2, z); k < high(2) + ghosts(2, GHOSTS_after); k += width(2)) {
    for (let j = firstImage(1, y); j < high(1) + ghosts(1, GHOSTS_after); j += width(1)) {
      if (j == y && k == z) continue;
      const image = pointAt(array, low(0), j, k);
      for (let x = -GHOSTS_beforeX * stride(0); x < (width(0) + GHOSTS_after) * stride(0); x += 16) {
        if (folds) v128.store(row + x, addReals(v128.load(row + x), v128.load(image + x)));
        v128.store(image + x, folds ? i32x4.splat(0) : v128.load(row + x));
      }
    }
  }
  if (folds) exchangeEnds(row, true);
}

function exchangeEnds(row: usize, folds: bool): void {
  for (let x = -GHOSTS_before; x < width(0) + GHOSTS_after; x = x == -1 ? width(0) : x + 1) {
    const ghost = row + x * stride(0);
    const point = row + modulo(x, width(0)) * stride(0);
    if (folds) store<real>(point, load<real>(point) + load<real>(ghost));
    store<real>(ghost, folds ? 0 : load<real>(point));
  }
}

@inline function isInBand(axis: i32, point: i32, first: i32, count: i32): bool {
  return point - first + (point < first ? cells(axis) : 0) < count;
}

/** The first vector of a row, from the byte `at` on, that holds a point of a band; or the row's end. */
@inline function nextInBand(at: usize, first: i32, count: i32): usize {
  const point = <i32>(at / WORD);
  if (point < first + count - cells(0)) return at;
  return point < first + count ? max<usize>(at, <usize>first * WORD & ~15) : <usize>cells(0) * WORD;
}

/** Any other task is the number of a pass. */
const ROWS_FOLD = -1;
const ROWS_MEASURE = -2;

/** Works on a group of the rows along x. They are counted from `origin`, and go on round the end of those that are held. */
function doRows(task: i32, group: i32, origin: i32 = load<i32>(HEADER_jobRows)): void {
  const size = load<i32>(HEADER_rowsPerItem);
  const held = width(1) * width(2);
  const last = low(2) * cells(1) + low(1) + held - 1;
  const end = min(origin + (group + 1) * size, load<i32>(HEADER_jobRows, 4));
  for (let next = max(origin + group * size, load<i32>(HEADER_jobRows)); next < end; next++) {
    const row = next > last ? next - held : next;
    const y = row % cells(1);
    const z = row / cells(1);
    if (task != ROWS_MEASURE) item = row;
    if (task == ROWS_MEASURE) measureRow(y, z);
    else if (task != ROWS_FOLD) passRow(task, y, z);
    else {
      exchangeGhosts(load<i32>(HEADER_subject) + MOMENTS, y, z, true);
      exchangeGhosts(load<i32>(HEADER_subject) + MOMENTS, y, z, false);
    }
  }
}

/** Copies the E and B that a tile's particles can reach: from one point before it. */
function copyFields(tile: usize): void {
  for (let array = 0; array < 6; array++) {
    for (let z = 0; z < along(tile + TILE_extent, 2) + ghosts(2, 3); z++) {
      let from = tilePoint(array, tile, -1, -ghosts(1, 1), z - ghosts(2, 1));
      let to = scratch + FIELDS + <usize>(array * FIELD_BYTES + z * FIELD_PLANE);
      for (let y = 0; y < along(tile + TILE_extent, 1) + ghosts(1, 3); y++, from += stride(1), to += FIELD_ROW) {
        for (let x: usize = 0; x < FIELD_ROW; x += 16) v128.store(to + x, v128.load(from + x));
      }
    }
  }
}

@inline function takeSum(at: usize): v128 {
  const sum = v128.load(at);
  v128.store(at, i32x4.splat(0));
  return sum;
}

@inline function addAt(at: usize, values: v128): void {
  v128.store(at, addReals(v128.load(at), values));
}

/**
 * As `flushSums`, in 1D. A point starts at 0 and gets one term from each of two tiles at most, so their order does not
 * matter: a tile need not wait for its neighbour, which may hold most of a foil.
 */
function flushLine(tile: usize, sums: usize, array: i32): void {
  let first: real = 0, second: real = 0, third: real = 0;
  let to = tilePoint(array, tile, -2, 0, 0);
  for (const end = sums + <usize>(along(tile + TILE_extent, 0) + 2) * 4 * WORD; sums < end; sums += 4 * WORD, to += WORD) {
    store<real>(to, load<real>(to) + (first + load<real>(sums)));
    first = second + load<real>(sums, WORD);
    second = third + load<real>(sums, 2 * WORD);
    third = load<real>(sums, 3 * WORD);
    for (let j: usize = 0; j < 4 * WORD; j += 16) takeSum(sums + j);
  }
  store<real>(to, load<real>(to) + first);
  store<real>(to, load<real>(to, WORD) + second, WORD);
  store<real>(to, load<real>(to, 2 * WORD) + third, 2 * WORD);
}

/**
 * Adds a tile's sums to an array, and clears them. They hold, for each point along the axis `lead` from two before the
 * tile, the four points from there on; so every update by a particle is aligned with the one before it.
 */
@inline function flushSums(tile: usize, sums: usize, array: i32, lead: i32, leadBytes: usize, outerBytes: usize): void {
  if (DIMENSIONS == 1) return flushLine(tile, sums, array);
  const inner = 1 - lead;
  const extent = tile + TILE_extent;
  const corner = tilePoint(array, tile, -2, -ghosts(1, 2), -ghosts(2, 2));
  // Rows lead along y only for J.x, which reaches one point less far along x.
  const innerCount = along(extent, inner) + ghosts(inner, 5) - lead;
  const innerStride = stride(inner);
  const leadStride = stride(lead);
  for (let first = 0; first < along(extent, lead) + 2; first++) {
    for (let z = 0; z < along(extent, 2) + ghosts(2, 5); z++) {
      let from = sums + <usize>first * leadBytes + <usize>z * outerBytes;
      let to = corner + first * leadStride + z * stride(2);
      let k = 0;
      for (; lead != 0 && k + LANES <= innerCount; k += LANES, from += 64, to += 16) flushAcross(from, to, leadStride);
      for (; k < innerCount; k++, from += 4 * WORD, to += innerStride) {
        if (lead != 0) {
          for (let j = 0; j < 4; j++) store<real>(to + j * leadStride, load<real>(to + j * leadStride) + load<real>(from + <usize>j * WORD));
        }
        for (let j: usize = 0; j < 4 * WORD; j += 16) {
          const row = takeSum(from + j);
          if (lead == 0) addAt(to + j, row);
        }
      }
    }
  }
}

/**
 * Tiles that touch add to the grid in the order of their ranks, which makes the sums the same on any number of threads.
 * Tiles are taken in that order too, and neighbours are far apart in it, so this seldom has to wait.
 */
function awaitTurn(tile: usize, stamp: i32): void {
  for (let k = 0, count = load<i32>(tile + TILE_neighbourCount); k < count; k++) {
    const neighbour = load<usize>(tile + TILE_neighbours + <usize>k * 4);
    if (load<i32>(neighbour + TILE_rank) < load<i32>(tile + TILE_rank)) awaitAtLeast(neighbour + TILE_stamp, stamp);
  }
}

/** Moves the newly loaded particles from a tile's outbox to the tiles that hold their cells. */
function settle(tile: usize, species: i32): void {
  const list = outbox(tile, species);
  for (let k = 0; k < load<i32>(list + LIST_fill); k++) {
    const slot = slotOf(load<usize>(list + LIST_head), k);
    let index = 0;
    for (let axis = <i32>DIMENSIONS - 1; axis >= 0; axis--) {
      index = index * along(HEADER_tilesAlong, axis) + load<i32>(slot + <usize>(2 * axis) * COLUMN) / tileCells(axis);
    }
    if (index < load<i32>(HEADER_firstTile) || index >= load<i32>(HEADER_endTile)) continue;
    append(residents(tileAt(index), species), species, slot, COLUMN);
  }
  clear(list, species);
}

/**
 * Loads the cells of a tile from `firstX` on that are `columns` wide. A plasma is loaded tile by tile. A bunch can land
 * anywhere, so it is one item, of `perCell` particles in no cell. What is fresh stays in the outbox, like the newborn.
 */
function loadCells(tile: usize, species: i32, perCell: i32, firstX: i32, columns: i32, isFresh: bool): void {
  const origin = tile + TILE_origin;
  const extent = tile + TILE_extent;
  const cellCount = isPlasma(species) ? columns * along(extent, 1) * along(extent, 2) : 1;
  let count: usize = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const x = firstX + cell % columns;
    const y = along(origin, 1) + cell / columns % along(extent, 1);
    const z = along(origin, 2) + cell / (columns * along(extent, 1));
    const number = (z * cells(1) + y) * cells(0) + x;
    for (let rank = 0; rank < perCell;) {
      // A vector may be written past the cell's last particle: the next cell writes over that, or the page ends before it.
      const at = scratch + count, ranks = i32x4.add(laneNumbers(), i32x4.splat(rank));
      v128.store(at, isFresh ? i32x4.splat(-1) : isPlasma(species) ? i32x4.splat(number) : ranks, SERIAL);
      v128.store(at, ranks, RANK);
      v128.store(at, i32x4.splat(x), CELL_X);
      v128.store(at, i32x4.splat(y), CELL_Y);
      v128.store(at, i32x4.splat(z), CELL_Z);
      const taken = min(min(LANES, perCell - rank), <i32>((COLUMN - count) / WORD));
      rank += taken;
      count += <usize>taken * WORD;
      if (count < COLUMN && (cell < cellCount - 1 || rank < perCell)) continue;
      loadPage(species, tile, count);
      if (!isFresh) settle(tile, species);
      count = 0;
    }
  }
}

function refillColumn(tile: usize, species: i32, perCell: i32, x: i32): void {
  if (<u32>(x - along(tile + TILE_origin, 0)) >= <u32>along(tile + TILE_extent, 0)) return;
  loadCells(tile, species, perCell, x, 1, true);
  if (HAS_TALLIES) bank(tile, TILE_supplied);
}

/** Tells the neighbours if they must look in a tile's outboxes, so that empty space need not. */
function post(tile: usize, stamp: i32): void {
  let heads: usize = 0;
  for (let species = 0; species < SPECIES; species++) heads |= load<usize>(outbox(tile, species) + LIST_head);
  for (let k = 0, count = heads ? load<i32>(tile + TILE_neighbourCount) : 0; k < count; k++) {
    store<i32>(load<usize>(tile + TILE_neighbours + <usize>k * 4) + TILE_mail, stamp);
  }
}

/** Adds the sums that lie as in the scratch memory `base` to the current or, if it is not −1, to a moment. */
function flush(tile: usize, base: usize, moment: i32, stamp: i32): void {
  if (DIMENSIONS == 1) lock();
  else awaitTurn(tile, stamp);
  if (moment < 0) flushCurrent(tile, base);
  else flushMoment(tile, base, MOMENTS + moment);
  if (DIMENSIONS == 1) unlock();
}

/** Steps a tile's particles or, if it is not −1, spreads a moment. */
function deposit(tile: usize, moment: i32, stamp: i32): void {
  item = load<i32>(tile + TILE_rank);
  const hasAny = moment < 0 ? stepParticles(tile) : observeParticles(tile, moment);
  if (moment < 0) {
    refillTile(tile);
    post(tile, stamp);
  }
  if (load<usize>(tile + TILE_stash)) return stashSums(tile, hasAny);
  if (hasAny) flush(tile, scratch, moment, stamp);
  atomic.store<i32>(tile + TILE_stamp, stamp);
}

/** Adds to the slice `item` what it takes of the tiles and the groups of rows. */
function measure(slices: i32): void {
  measureParticles(slices);
  const size = load<i32>(HEADER_rowsPerItem);
  const first = nextOfSlice(load<i32>(HEADER_jobRows) / size, slices);
  for (let group = first; group * size < load<i32>(HEADER_jobRows, 4); group += slices) doRows(ROWS_MEASURE, group, 0);
}

/** The scheduler's last phase holds every pass of a step from the third on, so these wait for each other here. */
function laterPass(round: i32): void {
  const rows = phaseItems(2);
  const before = phaseItems(0) + phaseItems(1) + rows;
  awaitAtLeast(HEADER_done, round * (before + phaseItems(3)) + before + item / rows * rows);
  doRows(2 + item / rows, item % rows);
}

function runItem(job: i32, phase: i32, round: i32): void {
  const subject = load<i32>(HEADER_subject);
  const stamp = load<i32>(HEADER_firstStamp) + round;
  const first = load<i32>(HEADER_jobTiles) + item * load<i32>(HEADER_tilesPerItem);
  const end = min(load<i32>(HEADER_jobTiles, 4), first + load<i32>(HEADER_tilesPerItem));
  if (job == JOB_pass) doRows(subject, item);
  else if (job == JOB_load) {
    const tile = tileAt(load<i32>(HEADER_firstTile) + item);
    // Every process loads a whole bunch, and keeps its own particles.
    if (isPlasma(subject)) item += load<i32>(HEADER_firstTile);
    loadCells(tile, subject, load<i32>(HEADER_amount), along(tile + TILE_origin, 0), along(tile + TILE_extent, 0), false);
  } else if (job == JOB_measure) {
    item += subject;
    measure(load<i32>(HEADER_amount));
  } else if (job == JOB_collect || (job == JOB_advance && phase == 1 && item < phaseItems(0))) {
    for (let k = first; k < end; k++) {
      const tile = tileAt(load<i32>(HEADER_firstTile) + k);
      if (load<i32>(tile + TILE_mail) == stamp) collect(tile);
    }
  } else if (phase == 0) {
    for (let k = first; k < end; k++) {
      const tile = tileAt(along(load<usize>(HEADER_tileOrder), k));
      if (job == JOB_flush) flushStash(tile, subject, stamp);
      else deposit(tile, job == JOB_spread ? subject : -1, stamp);
    }
  } else if (job == JOB_spread) doRows(ROWS_FOLD, item);
  else if (phase == 1) doRows(0, item - phaseItems(0));
  else if (phase == 2) doRows(1, item);
  else laterPass(round);
}
