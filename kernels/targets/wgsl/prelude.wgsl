// Values that the host works out in f64: those that never change, and those of this step. They are kept as bits,
// because a device may flush an integer that looks like a subnormal number.
@group(0) @binding(0) var<uniform> fixed: array<vec4u, FIXED_VECTORS>;
@group(0) @binding(1) var<uniform> now: array<vec4u, NOW_VECTORS>;
@group(0) @binding(3) var<storage, read> tables: array<f32>;

fn fixed_real(slot: i32) -> f32 { return bitcast<f32>(fixed[slot / 4][slot % 4]); }
fn fixed_int(slot: i32) -> i32 { return bitcast<i32>(fixed[slot / 4][slot % 4]); }
fn now_real(slot: i32) -> f32 { return bitcast<f32>(now[slot / 4][slot % 4]); }
fn now_int(slot: i32) -> i32 { return bitcast<i32>(now[slot / 4][slot % 4]); }

// By its bits: a compiler may assume that `x != x` never holds.
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & 0x7f800000u) != 0x7f800000u; }
// Infinity and NaN are errors in a constant expression.
fn from_bits(bits: u32) -> f32 { return bitcast<f32>(bits | part.zero); }
fn two_to(n: i32) -> f32 { return bitcast<f32>((n + 127) << 23u); }
fn exponent_of(x: f32) -> i32 { return shift_right(bitcast<i32>(x), 23u) - 127; }
fn mantissa_of(x: f32) -> f32 { return bitcast<f32>((bitcast<u32>(x) & 0x007fffffu) | 0x3f800000u); }
fn shift_right(n: i32, bits: u32) -> i32 { return bitcast<i32>(bitcast<u32>(n) >> bits); }
