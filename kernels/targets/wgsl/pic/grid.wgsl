// The grid is stored plane by plane across its last axis, and in a plane array by array. `fields` holds all arrays
// but J. `sums` holds the three components of J as 64-bit fixed-point numbers, which no count of particles can overflow.

fn grid_cells() -> vec3i { return vec3i(vec3u(part.cells_x, part.cells_y, part.cells_z)); }

fn plane_points() -> i32 {
  return select(1, grid_cells().x, LAST_AXIS > 0u) * select(1, grid_cells().y, LAST_AXIS > 1u);
}

fn wrap(point: i32, cells: i32) -> i32 {
  let once = point + select(0, cells, (point < 0)) - select(0, cells, (point >= cells));
  if (u32(once) < u32(cells)) { return once; }
  return i32(u32(point + 128 * cells) % u32(cells));
}

// One axis's share of a point's index, in a buffer of this many arrays.
fn offset_along(axis: u32, point: i32, arrays: i32) -> i32 {
  if (axis > LAST_AXIS) { return 0; }
  let wrapped = wrap(point, grid_cells()[axis]);
  if (axis < LAST_AXIS) { return wrapped * select(1, grid_cells().x, axis == 1u); }
  return select(wrapped, point - i32(part.first_plane) + i32(part.ghosts), part.ghosts > 0u) * arrays * plane_points();
}

fn index_of(number: i32, point: vec3i, arrays: i32) -> u32 {
  return u32(number * plane_points() + offset_along(0u, point.x, arrays) + offset_along(1u, point.y, arrays) + offset_along(2u, point.z, arrays));
}

fn field_index(number: i32, point: vec3i) -> u32 { return index_of(number, point, ARRAYS); }
fn sum_index(component: i32, point: vec3i) -> u32 { return 2u * index_of(component, point, 3); }

fn slab_points() -> u32 { return u32(plane_points()) * part.planes; }

// The grid's point of this number, counted along x first.
fn point_number(number: u32) -> vec3i {
  return vec3i(vec3u(number % part.cells_x, number / part.cells_x % part.cells_y, number / (part.cells_x * part.cells_y)));
}

fn slab_point(item: u32) -> vec3i { return point_number(part.first_plane * u32(plane_points()) + item); }

fn is_in_band(axis: u32, point: vec3i, first: i32, count: i32) -> bool {
  return wrap(point[axis] - first, grid_cells()[axis]) < count;
}

// Three points along one axis, and a particle's weights on them.
struct Footprint { first: i32, offsets: vec3i, weights: vec3f }

fn footprint(axis: u32, first: i32, weights: vec3f) -> Footprint {
  return Footprint(first, vec3i(offset_along(axis, first, ARRAYS), offset_along(axis, first + 1, ARRAYS), offset_along(axis, first + 2, ARRAYS)), weights);
}

const NO_FOOTPRINT = Footprint(0, vec3i(), vec3f(1.0, 0.0, 0.0));

// Points that a footprint of this width covers along an axis, which may be absent.
fn span(axis: u32, width: i32) -> i32 { return select(1, width, (axis < DIMENSIONS)); }

fn gather(number: i32, x: Footprint, y: Footprint, z: Footprint) -> f32 {
  var total = 0.0;
  for (var k = 0; k < span(2u, 3); k++) {
    for (var j = 0; j < span(1u, 3); j++) {
      let row = x.offsets + (number * plane_points() + y.offsets[j] + z.offsets[k]);
      total += y.weights[j] * z.weights[k] * dot(x.weights, vec3f(fields[row.x], fields[row.y], fields[row.z]));
    }
  }
  return total;
}

fn add_to_grid(at: u32, value: i32) {
  let before = atomicAdd(&sums[at], bitcast<u32>(value));
  let high = bitcast<u32>(value >> 31u) + u32(before + bitcast<u32>(value) < before);
  if (high != 0u) { atomicAdd(&sums[at + 1u], high); }
}

fn read_sum(component: i32, point: vec3i) -> f32 {
  let at = sum_index(component, point);
  let low = atomicLoad(&sums[at]);
  let high = atomicLoad(&sums[at + 1u]) + (low >> 31u);
  return (f32(bitcast<i32>(high)) * 4294967296.0 + f32(bitcast<i32>(low))) / part.scale;
}

fn clear_sum(component: i32, point: vec3i) {
  let at = sum_index(component, point);
  atomicStore(&sums[at], 0u);
  atomicStore(&sums[at + 1u], 0u);
}

// A workgroup sums the low words for a window of the grid in its own memory. The window lies round the tile of the
// particle in the middle of its chunk; a particle that has strayed from it adds straight to the grid.
var<workgroup> window_corner: vec3i;

fn window_size() -> vec3i { return vec3i(WINDOW, span(1u, WINDOW), span(2u, WINDOW)); }

// All invocations of the workgroup must call this and `close_window`.
fn open_window(first: u32, count: u32, thread: u32) {
  if (thread == 0u && first < count) {
    let tile = cell_of((first + min(first + CHUNK, count)) / 2u) / i32(TILE_CELLS) * i32(TILE_CELLS);
    window_corner = tile - (window_size() - vec3i(span(0u, i32(TILE_CELLS)), span(1u, i32(TILE_CELLS)), span(2u, i32(TILE_CELLS)))) / 2;
  }
  workgroupBarrier();
}

fn close_window(is_used: bool, thread: u32) {
  workgroupBarrier();
  let size = window_size();
  for (var k = i32(thread); k < 3 * WINDOW_POINTS && is_used; k += i32(WORKGROUP)) {
    let value = bitcast<i32>(atomicExchange(&local_words[k], 0u));
    if (value == 0) { continue; }
    let point = vec3i(k, k / size.x, k / (size.x * size.y)) % size;
    add_to_grid(sum_index(k / WINDOW_POINTS, window_corner + point), value);
  }
  workgroupBarrier();
}

fn fits_window(first: vec3i) -> bool {
  let inside = first - window_corner;
  return all(inside >= vec3i()) && all(inside + vec3i(4, span(1u, 4), span(2u, 4)) <= window_size());
}

// The host picks the scale so that one particle's share is below 2^30.
fn add_share(component: i32, point: vec3i, share: f32, is_local: bool) {
  let value = i32(round(share * part.scale));
  if (value == 0) { return; }
  if (!is_local) {
    add_to_grid(sum_index(component, point), value);
    return;
  }
  let inside = point - window_corner;
  let slot = component * WINDOW_POINTS + (inside.z * window_size().y + inside.y) * WINDOW + inside.x;
  let before = bitcast<i32>(atomicAdd(&local_words[slot], bitcast<u32>(value)));
  let after = before + value;
  // A low word that wraps round has lost 2^32, which goes to the grid's high word.
  if (((before ^ after) & (value ^ after)) < 0) { atomicAdd(&sums[sum_index(component, point) + 1u], bitcast<u32>(sign(value))); }
}

// One axis of a move, on four points. Along an absent axis there is one point, and `flow` is the drift.
struct Sweep { first: i32, mean: vec4f, change: vec4f, flow: vec4f }

fn drift(current: f32) -> Sweep { return Sweep(0, vec4f(1.0, 0.0, 0.0, 0.0), vec4f(), vec4f(current, 0.0, 0.0, 0.0)); }

fn deposit(x: Sweep, y: Sweep, z: Sweep) {
  let first = vec3i(x.first, y.first, z.first);
  let is_local = fits_window(first);
  for (var k = 0; k < span(2u, 4); k++) {
    for (var j = 0; j < span(1u, 4); j++) {
      for (var i = 0; i < 4; i++) {
        let point = first + vec3i(i, j, k);
        add_share(0, point, current_at(x.flow[i], y.mean[j], y.change[j], z.mean[k], z.change[k]), is_local);
        add_share(1, point, current_at(y.flow[j], x.mean[i], x.change[i], z.mean[k], z.change[k]), is_local);
        add_share(2, point, current_at(z.flow[k], x.mean[i], x.change[i], y.mean[j], y.change[j]), is_local);
      }
    }
  }
}

fn spread(amount: f32, x: Footprint, y: Footprint, z: Footprint) {
  let first = vec3i(x.first, y.first, z.first);
  let is_local = fits_window(first);
  for (var k = 0; k < span(2u, 3); k++) {
    for (var j = 0; j < span(1u, 3); j++) {
      for (var i = 0; i < 3; i++) { add_share(0, first + vec3i(i, j, k), amount * x.weights[i] * y.weights[j] * z.weights[k], is_local); }
    }
  }
}

// Moves what was spread into the moment `subject`.
@compute @workgroup_size(WORKGROUP)
fn keep_moment(me: Invocation) {
  for (var item = first_item(me); item < slab_points(); item += item_stride(me)) {
    let point = slab_point(item);
    fields[field_index(6 + i32(part.subject), point)] = read_sum(0, point);
    clear_sum(0, point);
  }
}

// Moves `items` sums from the ghost planes of one slab, bound as `particles`, to the slab that owns them.
@compute @workgroup_size(WORKGROUP)
fn fold_ghosts(me: Invocation) {
  for (var item = first_item(me); item < part.items; item += item_stride(me)) {
    let ghost = 2u * (part.source + item);
    let owner = 2u * (part.destination + item);
    let before = atomicAdd(&sums[owner], particles[ghost]);
    atomicAdd(&sums[owner + 1u], particles[ghost + 1u] + u32(before + particles[ghost] < before));
    particles[ghost] = 0u;
    particles[ghost + 1u] = 0u;
  }
}
