const UTF8_MARK = [0xef, 0xbb, 0xbf];

/** Turns a script's bytes into text: UTF-8 or UTF-16, or else Windows-1252, in which any bytes are valid. */
export function decodeScript(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // No script holds a NUL, so one in the first two bytes betrays UTF-16 even without a byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return decode("utf-16le", bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return decode("utf-16be", bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeByLine(UTF8_MARK.every((byte, k) => bytes[k] === byte) ? bytes.subarray(UTF8_MARK.length) : bytes);
  }
}

function decode(encoding: string, bytes: Uint8Array): string {
  return new TextDecoder(encoding).decode(bytes);
}

/** A file that two editors have written to may hold lines of both encodings. */
function decodeByLine(bytes: Uint8Array): string {
  // Windows-1252 has a character for each byte, so its offsets are the bytes' own.
  return decode("windows-1252", bytes).replace(/[^\t-~][^\r\n]*/g, (rest, at: number) => {
    const text = decode("utf-8", bytes.subarray(at, at + rest.length));
    return text.includes("\ufffd") ? rest : text;
  });
}
