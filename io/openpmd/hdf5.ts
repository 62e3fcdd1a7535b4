// HDF5 files as bytes. They are built and read in memory, so the caller alone deals with the disk.
import { type Dataset, File, type Group, ready } from "h5wasm";

export { Dataset, Group } from "h5wasm";

const { FS, activate_throwing_error_handler } = await ready;
// Otherwise a failed call only prints, and returns rubbish.
activate_throwing_error_handler();

/** Numbers are f64 and texts are ASCII. Other types of numbers come as typed arrays, or as `{ u32 }` for a scalar. */
export type Attribute = number | string | readonly number[] | readonly string[] | BigUint64Array | { u32: number };
export type Attributes = Readonly<Record<string, Attribute>>;

function ascii(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function annotate<Node extends Group | Dataset>(node: Node, attributes: Attributes): Node {
  for (const [name, value] of Object.entries(attributes)) {
    if (value instanceof BigUint64Array) node.create_attribute(name, value, [value.length], "<Q");
    else if (typeof value === "object" && "u32" in value) node.create_attribute(name, value.u32, [], "<I");
    else {
      const items = [value].flat();
      const shape = typeof value === "object" ? [items.length] : [];
      if (typeof items[0] === "number") node.create_attribute(name, items as number[], shape, "<d");
      else {
        // openPMD wants a fixed length, which here includes the closing NUL.
        const texts = (items as string[]).map(ascii);
        node.create_attribute(name, texts, shape, `A${Math.max(...texts.map(({ length }) => length)) + 1}`);
      }
    }
  }
  return node;
}

let opened = 0;

/** A file of the library's memory. It is the first `usedBytes` of `contents`. */
interface Inode {
  contents: Uint8Array | null;
  readonly usedBytes: number;
}

/** @param room About the file's size. Without it, a large file is copied again and again as it grows. */
export function buildFile(fill: (root: Group) => void, room = 0): Uint8Array {
  const path = `${opened++}.h5`;
  const file = new File(path, "w");
  const inode = FS.lookupPath(path, {}).node as unknown as Inode;
  try {
    try {
      const head = inode.contents?.subarray(0, inode.usedBytes) ?? [];
      (inode.contents = new Uint8Array(head.length + room)).set(head);
      fill(file);
    } finally {
      file.close();
    }
    return inode.contents!.subarray(0, inode.usedBytes);
  } finally {
    FS.unlink(path);
  }
}

export function readFile<Result>(bytes: Uint8Array, read: (root: Group) => Result): Result {
  const path = `${opened++}.h5`;
  FS.createDataFile("/", path, bytes, true, true, true);
  try {
    const file = new File(path, "r");
    try {
      return read(file);
    } finally {
      file.close();
    }
  } finally {
    FS.unlink(path);
  }
}
