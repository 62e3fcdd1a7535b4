/** Turns a script's bytes into text: UTF-8 or UTF-16, or else Windows-1252, in which any bytes are valid. */
export function decodeScript(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // No script holds a NUL, so one in the first two bytes betrays UTF-16 even without a byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return decode("utf-16le", bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return decode("utf-16be", bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decode("windows-1252", bytes);
  }
}

function decode(encoding: string, bytes: Uint8Array): string {
  return new TextDecoder(encoding).decode(bytes);
}
