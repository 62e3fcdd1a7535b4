/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// Draws each figure that the page holds as JSON.
import type { Figure, Packed } from "../model.ts";
import { drawFigure } from "./figure.ts";

function unpack({ base64, bits, offset, scale }: Packed): Float64Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  if (bits === 64) return new Float64Array(bytes.buffer);
  return new Float64Array(new Float32Array(bytes.buffer)).map((value) => offset + scale * value);
}

for (const data of document.querySelectorAll("figure > script")) {
  const host = data.parentElement!;
  try {
    const figure: Figure = JSON.parse(data.textContent!, (_, value) => value?.bits ? unpack(value) : value);
    data.remove();
    drawFigure(host, figure);
  } catch (error) {
    host.append(`This plot could not be drawn: ${error}`);
    console.error(error);
  }
}
