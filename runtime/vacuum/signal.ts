// Brings the signal of every slab to rank 0, in the layout that is transformed there.
import type { FourierGrid } from "../arrays/fourier.ts";
import type { WasmMachine } from "../arrays/wasm_machine.ts";
import type { Communicator } from "../communicator.ts";
import type { Reals } from "../outputs/dumps.ts";
import { packedAxes } from "../program/vacuum_plan.ts";
import type { Span } from "../ranks/share.ts";
import { bytesOf } from "../ranks/values.ts";
import type { Lattice } from "./lattice.ts";

/** Where the complex arrays of E + iB lie. */
export interface Packing {
  readonly machine: WasmMachine;
  readonly fourier: FourierGrid;
  readonly address: number;
  /** Which of E.x to B.z a set holds. */
  readonly components: readonly number[];
}

function pack({ machine, fourier, address, components }: Packing, lattice: Lattice, slab: Span, values: Reals): void {
  const axes = packedAxes(components);
  const packed = machine.view(address, axes.length * fourier.words);
  const { first, counts: [nx, ny = 1, nz = 1] } = lattice.shownBox(slab);
  const [length, rows = 1] = lattice.counts.with(lattice.last, slab.end - slab.first);
  const line = fourier.lines[0].length;
  components.forEach((component, k) => {
    const array = axes.indexOf(component % 3) * fourier.words;
    for (let row = 0; row < ny * nz; row++) {
      const node = first.map((at, axis) => at + [0, row % ny, Math.floor(row / ny)][axis]);
      const [x, y = 0, z = 0] = node.map((at, axis) =>
        at + lattice.layers[axis] - (axis === lattice.last ? slab.first : 0)
      );
      let from = k * values.length / components.length + x + length * (y + rows * z);
      // A row of a 1D grid is folded into several lines.
      for (const end = node[0] + nx; node[0] < end;) {
        const count = Math.min(end - node[0], line - node[0] % line);
        packed.set(values.subarray(from, from += count), array + fourier.offsetOfNode(node, +(component >= 3)));
        node[0] += count;
      }
    }
  });
}

/** @param own The stored nodes of this rank's slab. */
export function gatherSignal(communicator: Communicator, lattice: Lattice, own: Reals, packing: Packing): void {
  const { rank, size } = communicator;
  if (rank > 0) return communicator.start([{ peer: 0, bytes: bytesOf(own) }], []).wait();
  packing.machine.clear(packing.address, packedAxes(packing.components).length * packing.fourier.words);
  pack(packing, lattice, lattice.slab, own);
  for (let peer = 1; peer < size; peer++) {
    const slab = lattice.slabOf(peer, size);
    const length = lattice.components * lattice.planeNodes * (slab.end - slab.first);
    const values = new (own instanceof Float32Array ? Float32Array : Float64Array)(length);
    communicator.start([], [{ peer, bytes: bytesOf(values) }]).wait();
    pack(packing, lattice, slab, values);
  }
}
