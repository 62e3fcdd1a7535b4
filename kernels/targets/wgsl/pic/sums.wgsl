// Sums that do not depend on the order of their terms, because they are sums of integers. A workgroup adds into its
// own memory where it can, and passes the totals on once.

const IN_WORKGROUP = 0u;
const IN_CONTROL = 1u;
const IN_SUMS = 2u;

var<workgroup> local_words: array<atomic<u32>, LOCAL_WORDS>;

fn add_word(space: u32, at: u32, value: u32) -> u32 {
  if (space == IN_WORKGROUP) { return atomicAdd(&local_words[at], value); }
  if (space == IN_CONTROL) { return atomicAdd(&control[at], value); }
  return atomicAdd(&sums[at], value);
}

fn raise_key(space: u32, cell: u32, key: u32) {
  if (space == IN_WORKGROUP) { atomicMax(&local_words[cell], key); }
  else if (space == IN_CONTROL) { atomicMax(&control[cell], key); }
  else { atomicMax(&sums[cell], key); }
}

// Adds to or subtracts from one word of a cell, and carries or borrows upwards.
fn add_digit(space: u32, cell: u32, first: u32, digit: u32, subtracts: bool) {
  var amount = digit;
  for (var word = first; word < CELL_words && amount != 0u; word++) {
    let before = add_word(space, cell + word, select(amount, 0u - amount, subtracts));
    amount = u32(select((before + amount < before), (before < amount), subtracts));
  }
}

// Adds weight × value to a cell. Exponents are added as integers, so the product cannot leave the range of f32.
fn add_product(space: u32, cell: u32, weight: f32, value: f32) {
  let exponents = vec2i(exponent_of(abs(weight)), exponent_of(abs(value)));
  let place = exponents.x + exponents.y - 23 + i32(CELL_bias);
  if (!is_finite(weight) || !is_finite(value) || place > i32(32u * (CELL_words - 3u))) {
    raise_key(space, cell, 1u);
  } else if (place >= 0 && min(exponents.x, exponents.y) > -127) {
    let digits = u32(mantissa_of(weight) * mantissa_of(value) * 8388608.0);
    let word = 1u + u32(place) / 32u;
    let shift = u32(place) % 32u;
    add_digit(space, cell, word, digits << shift, (value < 0.0));
    add_digit(space, cell, word + 1u, (digits >> 1u) >> (31u - shift), (value < 0.0));
  }
}

// Keeps the largest value, as a key that rises with it. What is not finite beats all.
fn add_extreme(space: u32, cell: u32, value: f32) {
  let bits = bitcast<u32>(value);
  raise_key(space, cell, select(0xffffffffu, select(bits | 0x80000000u, ~bits, (bits >= 0x80000000u)), is_finite(value)));
}

// Adds the deviation from the centre, which the host has put in the first of three cells, and its square.
fn add_spread(bin: Bin, offset: u32, weight: f32, coarse: f32, fine: f32) {
  let centre = bin.home + offset;
  let deviation = (coarse - bitcast<f32>(atomicLoad(&sums[centre + 1u]))) + (fine - bitcast<f32>(atomicLoad(&sums[centre + 2u])));
  add_product(bin.space, bin.at + offset + CELL_words, weight, deviation);
  add_product(bin.space, bin.at + offset + 2u * CELL_words, weight, deviation * deviation);
}

// Passes on cells from the workgroup's memory. All invocations of the workgroup must call it.
fn flush_cells(first: u32, words: u32, space: u32, destination: u32, thread: u32) {
  workgroupBarrier();
  for (var k = thread; k < words; k += WORKGROUP) {
    let value = atomicLoad(&local_words[first + k]);
    let word = k % CELL_words;
    if (word > 0u) { add_digit(space, destination + k - word, word, value, false); }
    else if (value != 0u) { raise_key(space, destination + k, value); }
  }
}

// Where a bin is summed, and where its total ends up.
struct Bin { space: u32, at: u32, home: u32 }

// Words of this dispatch's bins that are kept in the workgroup: all of them, or none.
fn local_bin_words() -> u32 {
  return select(0u, part.items, (part.items <= LOCAL_WORDS));
}

fn is_bin_bound(bin: i32) -> bool {
  return u32(bin) - part.first_bin < part.bins;
}

fn bin_at(bin: i32, words: u32) -> Bin {
  let offset = (u32(bin) - part.first_bin) * words;
  if (local_bin_words() > 0u) { return Bin(IN_WORKGROUP, offset, part.destination + offset); }
  return Bin(IN_SUMS, part.destination + offset, part.destination + offset);
}
