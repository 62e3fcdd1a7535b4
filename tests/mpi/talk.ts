// Run on each rank by communicator_test.ts: every call of the communicator, then a failure on the last rank.
import assert from "node:assert/strict";
import { MpiTeam } from "../../cli/mpi/team.ts";
import { asTeam } from "../../runtime/ranks/failures.ts";
import { fromAll, fromFirst, toEach, toFirst } from "../../runtime/ranks/values.ts";

const team = new MpiTeam();
const { communicator } = team;
const { rank, size } = communicator;
const ranks = Array.from({ length: size }, (_, k) => k);
const valueOf = (k) => ({ k, odd: [-0, NaN, Infinity], data: new Float64Array(1000 * k).fill(k / 3) });

assert.deepEqual(fromAll(communicator, valueOf(rank)), ranks.map(valueOf));
assert.deepEqual(toFirst(communicator, valueOf(rank)), rank === 0 ? ranks.map(valueOf) : undefined);
assert.deepEqual(fromFirst(communicator, valueOf(rank + 5)), valueOf(5));
assert.deepEqual(toEach(communicator, ranks.map((to) => [rank, to])), ranks.map((from) => [from, rank]));
assert.deepEqual(communicator.allGather(new Uint8Array(rank)).map(({ length }) => length), ranks);

// Round a ring, from and into the shared memory of WebAssembly.
const memory = new Uint8Array(new WebAssembly.Memory({ initial: 8, maximum: 8, shared: true }).buffer);
const [out, back] = [memory.subarray(3, 200_003).fill(rank + 1), memory.subarray(300_000, 500_000)];
const [next, previous] = [(rank + 1) % size, (rank + size - 1) % size];
const before = communicator.traffic.bytes;
communicator.start([{ peer: next, bytes: out }], [{ peer: previous, bytes: back }]).wait();
assert.ok(back.every((byte) => byte === previous + 1));
assert.equal(communicator.traffic.bytes - before, out.length);

// Or the alarm could reach a rank that still waits in the ring, outside `asTeam`. The control line heeds no alarm.
fromAll(team.control, rank);
const failure = await asTeam(team, () => {
  if (rank === size - 1) throw new Error("boom");
  communicator.start([], [{ peer: size - 1, bytes: back }]).wait();
}).catch((error) => error.message);
const failures = fromAll(team.control, failure);
if (rank === 0) Deno.writeTextFileSync("failures.json", JSON.stringify(failures));
team.end(7);
