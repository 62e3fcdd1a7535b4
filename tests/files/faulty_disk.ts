// A disk that gives out in the middle of a write.

/** Calls `fail` with half of a write done, at the first for which `isDue(path)` holds and at all later ones. */
export function faultyDisk(isDue, fail) {
  const { openSync } = Deno;
  let hasFailed = false;
  Deno.openSync = (path, options) => {
    const file = openSync(path, options);
    const write = file.writeSync.bind(file);
    file.writeSync = (bytes) => {
      if (bytes.length === 0 || !(hasFailed ||= isDue(String(path)))) return write(bytes);
      write(bytes.subarray(0, bytes.length >> 1));
      return fail();
    };
    return file;
  };
  return { [Symbol.dispose]: () => void (Deno.openSync = openSync) };
}

/** The failure is the system's own, for a device that is always full. */
export function fullDisk(isDue) {
  return faultyDisk(isDue, () => Deno.writeTextFileSync("/dev/full", "x"));
}

// As a process's --preload, this kills it in the middle of writing the file of that name.
const fatal = Deno.env.get("KILL_WHILE_WRITING");
if (fatal) faultyDisk((path) => path.includes(fatal), () => Deno.kill(Deno.pid, "SIGKILL"));
