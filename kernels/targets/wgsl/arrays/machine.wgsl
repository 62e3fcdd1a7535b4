// Of the words in one bank of the heap; 0 if there is only one.
override BANK_BITS: u32 = 0u;

@group(0) @binding(4) var<storage, read_write> notices: array<atomic<u32>>;

struct Part { zero: u32 }
var<private> part: Part;
var<private> lane: i32;
var<private> row: i32;
var<private> invocation: i32;

// A launch may take several dispatches, each from its `first` item on.
fn take_item(id: i32) -> bool {
  let item = now_int(LAUNCH_first) + id;
  invocation = id;
  row = item / now_int(LAUNCH_lanes);
  lane = item - row * now_int(LAUNCH_lanes);
  return row < now_int(LAUNCH_rows);
}

// Neighbouring invocations have neighbouring words.
fn own_address(index: i32) -> i32 {
  return now_int(LAUNCH_own) + index * now_int(LAUNCH_ownStride) + invocation;
}

// Keeps the figures of one report from the earliest step.
fn notice(number: i32, figures: vec4f) {
  let record = number * NOTICE_WORDS;
  let key = u32(0x7ffffffe - now_int(LAUNCH_step));
  if (atomicLoad(&notices[record]) >= key) { return; }
  if (atomicMax(&notices[record], key) >= key) { return; }
  for (var k = 0; k < 4; k++) { atomicStore(&notices[record + 1 + k], bitcast<u32>(figures[k])); }
}
