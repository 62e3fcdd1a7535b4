// A script as the fragment of a link. Browsers send no fragment to the server, so the script stays with those who have the link.
import { deflateSync, Inflate } from "fflate";

export interface Script {
  /** Without `.qed`. */
  readonly name: string;
  readonly text: string;
}

export const MAX_SCRIPT_BYTES = 2 ** 20;

/** Fit for a title and for the name of a file. */
export function scriptName(file: string): string {
  return file.replace(/\.qed$/i, "").replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60) || "script";
}

export function fragmentOf({ name, text }: Script): string {
  const packed = deflateSync(new TextEncoder().encode(text), { level: 9 });
  return `#${new URLSearchParams({ name, script: packed.toBase64({ alphabet: "base64url", omitPadding: true }) })}`;
}

/** In small pieces, since a short link can unpack to a thousand times its size. */
function inflate(packed: Uint8Array): string {
  if (packed.length === 0) throw new RangeError("Empty");
  const piece = 1024;
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  const stream = new Inflate((bytes, isLast) => {
    if ((size += bytes.length) > MAX_SCRIPT_BYTES) throw new RangeError("Too long");
    text += decoder.decode(bytes, { stream: !isLast });
  });
  for (let at = 0; at < packed.length; at += piece) {
    stream.push(packed.subarray(at, at + piece), at + piece >= packed.length);
  }
  return text;
}

/**
 * @returns Nothing if the fragment carries no script.
 * @throws {Error} If it was cut short or is too long.
 */
export function scriptOf(fragment: string): Script | undefined {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const packed = fields.get("script");
  if (packed === null) return undefined;
  try {
    return {
      name: scriptName(fields.get("name") ?? ""),
      text: inflate(Uint8Array.fromBase64(packed, { alphabet: "base64url" })),
    };
  } catch {
    throw new Error(
      "The script in this link is cut short, damaged or larger than 1 MiB. Ask for the whole link, or for the file.",
    );
  }
}
