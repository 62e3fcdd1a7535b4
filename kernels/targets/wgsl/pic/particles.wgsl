// A species lives in segments, each one binding: column after column, so that neighbouring invocations read
// neighbouring words. Newborns are appended, the dead are marked, and a sort now and then closes the gaps.

@group(0) @binding(2) var<uniform> part: Part;
@group(0) @binding(4) var<storage, read_write> control: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> particles: array<u32>;
@group(0) @binding(6) var<storage, read_write> products_a: array<u32>;
@group(0) @binding(7) var<storage, read_write> products_b: array<u32>;
@group(0) @binding(8) var<storage, read_write> fields: array<f32>;
@group(0) @binding(9) var<storage, read_write> sums: array<atomic<u32>>;

// A dispatch may have fewer workgroups than its items need, so every kernel strides on until it is through them.
struct Invocation {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
}

fn first_item(me: Invocation) -> u32 { return me.group.x * WORKGROUP + me.thread; }
fn item_stride(me: Invocation) -> u32 { return me.groups.x * WORKGROUP; }

// The step being taken, or -1 at the start.
var<private> step_index: i32 = -1;

fn column(number: u32, index: u32) -> u32 { return particles[number * part.capacity + index]; }
fn set_column(number: u32, index: u32, bits: u32) { particles[number * part.capacity + index] = bits; }
fn is_alive(index: u32) -> bool { return column(part.weight_column, index) != 0u; }

fn resident_count() -> u32 {
  return min(atomicLoad(&control[part.segment + SEGMENT_count]), part.capacity);
}

// A particle's cell, along the grid's axes. Cells are its first column, the third and the fifth.
fn cell_of(index: u32) -> vec3i {
  var cell = vec3i();
  for (var axis = 0u; axis < DIMENSIONS; axis++) { cell[axis] = bitcast<i32>(column(2u * axis, index)); }
  return cell;
}

// Whether a particle is alive and in the slab that is bound.
fn is_here(index: u32) -> bool {
  return is_alive(index) && (part.ghosts == 0u || column(2u * LAST_AXIS, index) - part.first_plane < part.planes);
}

// Whether this dispatch is the one to step a particle. On a split grid it may have just moved in from another slab,
// so an extra column holds the step that it last took.
fn take_turn(index: u32) -> bool {
  if ((part.ways > 1u && index % part.ways != part.way) || !is_here(index)) { return false; }
  if (part.ghosts == 0u) { return true; }
  let is_due = column(part.columns, index) != u32(step_index + 1);
  if (part.subject == 0u) { set_column(part.columns, index, u32(step_index + 1)); }
  return is_due;
}

// A place for a newborn. If the segment is full, the host takes the steps again with a larger one.
fn claim(segment: u32, capacity: u32) -> u32 {
  let slot = atomicAdd(&control[segment + SEGMENT_tail], 1u);
  if (slot >= capacity) { atomicStore(&control[CONTROL_overflow], 1u); }
  return slot;
}

fn retire(index: u32) {
  set_column(part.weight_column, index, 0u);
  atomicAdd(&control[part.segment + SEGMENT_dead], 1u);
}

// The largest weight bounds every current, and so sets the fixed-point scale.
fn note_weight(species: u32, weight: f32) {
  let at = WEIGHTS + species;
  if (atomicLoad(&control[at]) < bitcast<u32>(weight)) { atomicMax(&control[at], bitcast<u32>(weight)); }
}

// Keeps the figures of one report from the earliest step.
fn notice(number: u32, figures: vec4f) {
  let record = NOTICES + number * NOTICE_end;
  let key = u32(0x7ffffffe - step_index);
  if (atomicLoad(&control[record + NOTICE_step]) >= key) { return; }
  if (atomicMax(&control[record + NOTICE_step], key) >= key) { return; }
  for (var k = 0u; k < 4u; k++) { atomicStore(&control[record + NOTICE_figures + k], bitcast<u32>(figures[k])); }
}

// Lets the newborns of the first `items` segments take part from now on, after `subject` steps (1, or 0 at the start).
@compute @workgroup_size(WORKGROUP)
fn publish(me: Invocation) {
  for (var k = first_item(me); k < part.items; k += item_stride(me)) {
    let segment = SEGMENTS + k * SEGMENT_end;
    let count = atomicExchange(&control[segment + SEGMENT_count], atomicLoad(&control[segment + SEGMENT_tail]));
    let stepped = (count - atomicLoad(&control[segment + SEGMENT_dead])) * atomicLoad(&control[segment + SEGMENT_is_stepped]) * part.subject;
    let before = atomicAdd(&control[CONTROL_particle_steps], stepped);
    if (before + stepped < before) { atomicAdd(&control[CONTROL_particle_steps + 1u], 1u); }
  }
}

// A counting sort by tile, with `bins` counters in `sums` and a spare segment in `products_a`. Results never depend on
// it: it only keeps a workgroup's particles close together.
fn bucket_of(index: u32) -> u32 {
  let tile = vec3u(cell_of(index)) / TILE_CELLS;
  let tiles = (vec2u(part.cells_x, part.cells_y) + TILE_CELLS - 1u) / TILE_CELLS;
  return ((tile.z * tiles.y + tile.y) * tiles.x + tile.x) % part.bins;
}

@compute @workgroup_size(WORKGROUP)
fn sort_count(me: Invocation) {
  let count = resident_count();
  for (var index = first_item(me); index < count; index += item_stride(me)) {
    if (is_alive(index)) { atomicAdd(&sums[bucket_of(index)], 1u); }
  }
}

var<workgroup> run_totals: array<u32, WORKGROUP>;

// One workgroup turns the counts into where each bucket starts.
@compute @workgroup_size(WORKGROUP)
fn sort_scan(me: Invocation) {
  let run = (part.bins + WORKGROUP - 1u) / WORKGROUP;
  let end = min((me.thread + 1u) * run, part.bins);
  var total = 0u;
  for (var k = me.thread * run; k < end; k++) { total += atomicLoad(&sums[k]); }
  run_totals[me.thread] = total;
  workgroupBarrier();
  var start = 0u;
  for (var k = 0u; k < me.thread; k++) { start += run_totals[k]; }
  for (var k = me.thread * run; k < end; k++) { start += atomicExchange(&sums[k], start); }
  if (me.thread == WORKGROUP - 1u) { atomicStore(&control[CONTROL_counted], start); }
}

@compute @workgroup_size(WORKGROUP)
fn sort_scatter(me: Invocation) {
  let count = resident_count();
  for (var index = first_item(me); index < count; index += item_stride(me)) {
    if (!is_alive(index)) { continue; }
    let slot = atomicAdd(&sums[bucket_of(index)], 1u);
    for (var k = 0u; k < part.columns; k++) { products_a[k * part.capacity + slot] = column(k, index); }
  }
}

@compute @workgroup_size(WORKGROUP)
fn sort_return(me: Invocation) {
  let count = atomicLoad(&control[CONTROL_counted]);
  for (var index = first_item(me); index < count; index += item_stride(me)) {
    for (var k = 0u; k < part.columns; k++) { set_column(k, index, products_a[k * part.capacity + index]); }
  }
  for (var k = first_item(me); k < part.bins; k += item_stride(me)) { atomicStore(&sums[k], 0u); }
  if (first_item(me) == 0u) {
    atomicStore(&control[part.segment + SEGMENT_count], count);
    atomicStore(&control[part.segment + SEGMENT_tail], count);
    atomicStore(&control[part.segment + SEGMENT_dead], 0u);
  }
}
