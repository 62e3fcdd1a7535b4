// What collisions read of the grid.

/** A node next to the cell of a particle, along one axis. */
@inline function nodeAlong(axis: i32, slot: usize, shift: i32): i32 {
  if (axis >= <i32>DIMENSIONS) return 0;
  return load<i32>(slot + <usize>(2 * axis) * COLUMN) + shift;
}

/** The values of an array at such a node, for a vector of particles. */
function nodeValues(array: i32, slot: usize, x: i32, y: i32, z: i32): v128 {
  for (let lane: usize = 0; lane < 16; lane += WORD) {
    const node = pointAt(array, nodeAlong(0, slot + lane, x), nodeAlong(1, slot + lane, y), nodeAlong(2, slot + lane, z));
    store<real>(scratch + NODE_VALUES + lane, load<real>(node));
  }
  return v128.load(scratch + NODE_VALUES);
}
