// Jobs without a grid. A tile is then just a share of the particles and of their descendants. Tiles never meet, so
// each takes all the steps of a job at once, while it is in the cache.

function copyFields(tile: usize): void {}

function loadTile(tile: usize, species: i32, particles: i32): void {
  const tiles = load<i32>(HEADER_tileCount);
  const share = <i64>((particles - 1) / (tiles * LANES) + 1) * LANES;
  const end = min<i64>(particles, share * (item + 1));
  for (let first = share * item; first < end; first += PAGE) {
    const count = <i32>min<i64>(PAGE, end - first);
    for (let k = 0; k < count; k++) store<i32>(scratch + SERIAL + <usize>k * WORD, <i32>first + k);
    loadPage(species, tile, <usize>count * WORD);
    collect(tile);
    clear(outbox(tile, species), species);
  }
}

function runItem(job: i32, phase: i32, round: i32): void {
  item += load<i32>(job == JOB_measure ? HEADER_subject : HEADER_firstTile);
  if (job == JOB_load) loadTile(tileAt(item), load<i32>(HEADER_subject), load<i32>(HEADER_amount));
  else if (job == JOB_advance) {
    for (let k = 0; k < load<i32>(HEADER_amount); k++) {
      enterRound(k);
      if (hasFailed()) return;
      stepParticles(tileAt(item));
      collect(tileAt(item));
    }
  } else measureParticles(load<i32>(HEADER_amount));
}
