// Records for dumps. The host asks for a page or a row at a time, so they need next to none of this memory.

/** Where the next record goes. */
let recordAt: usize = 0;

/** Writes the records that are in `bits` lanes of the stage. */
function record(words: usize, bits: i32): void {
  for (; bits; bits &= bits - 1) {
    const lane = scratch + STAGE + <usize>ctz(bits) * WORD;
    for (let k: usize = 0; k < words; k++, recordAt += WORD) store<word>(recordAt, load<word>(lane + 16 * k));
  }
}

/** Returns the end of what it wrote at `to`. To an observation, recording K is the moment −2 − K. */
export function recordPage(recording: i32, species: i32, tile: usize, page: usize, count: i32, isNewTile: bool, to: usize): usize {
  seeMemory();
  enterRound(0);
  recordAt = to;
  const need = needs(species, -2 - recording);
  if (isNewTile && need == NEEDS_FIELDS) copyFields(tile);
  pad(page, count, species);
  observePage(species, -2 - recording, need, tile, slotOf(page, 0), <usize>count * WORD);
  return recordAt;
}

export function recordNodes(recording: i32, y: i32, z: i32, to: usize): usize {
  enterRound(0);
  recordAt = to;
  recordRow(recording, y, z);
  return recordAt;
}
