// SHA-256, also on a page that is served over plain HTTP, where there is no `crypto.subtle`.

/** The first 32 bits of the fractions of the `degree`-th roots of the first primes: FIPS 180-4, 4.2.2 and 5.3.3. */
function rootBits(count: number, degree: number): Int32Array {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  return Int32Array.from(primes, (prime) => Math.floor(prime ** (1 / degree) % 1 * 2 ** 32));
}

function turn(word: number, bits: number): number {
  return word >>> bits | word << 32 - bits;
}

/** FIPS 180-4, 6.2.2. */
export function plainSha256(bytes: Uint8Array): Uint8Array {
  const padded = new Uint8Array(64 * Math.ceil((bytes.length + 9) / 64));
  const view = new DataView(padded.buffer);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, 8n * BigInt(bytes.length));
  const [hash, constants, w] = [rootBits(8, 2), rootBits(64, 3), new Int32Array(64)];
  for (let block = 0; block < padded.length; block += 64) {
    let [a, b, c, d, e, f, g, h] = hash;
    for (let t = 0; t < 64; t++) {
      if (t < 16) w[t] = view.getInt32(block + 4 * t);
      else {
        const x = w[t - 15], y = w[t - 2];
        w[t] = w[t - 16] + (turn(x, 7) ^ turn(x, 18) ^ x >>> 3) + w[t - 7] + (turn(y, 17) ^ turn(y, 19) ^ y >>> 10);
      }
      const first = h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + (e & f ^ ~e & g) + constants[t] + w[t];
      const second = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + (a & b ^ a & c ^ b & c);
      h = g, g = f, f = e, e = d + first | 0, d = c, c = b, b = a, a = first + second | 0;
    }
    [a, b, c, d, e, f, g, h].forEach((word, k) => hash[k] += word);
  }
  hash.forEach((word, k) => view.setInt32(4 * k, word));
  return padded.slice(0, 32);
}

export async function sha256(bytes: Uint8Array): Promise<Uint8Array> {
  const subtle = globalThis.crypto?.subtle;
  return subtle ? new Uint8Array(await subtle.digest("SHA-256", new Uint8Array(bytes))) : plainSha256(bytes);
}

/** SHA-256 in hexadecimal, of bytes or of a text in UTF-8. */
export async function hexDigest(content: Uint8Array | string): Promise<string> {
  return hexOf(await sha256(typeof content === "string" ? new TextEncoder().encode(content) : content));
}

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
