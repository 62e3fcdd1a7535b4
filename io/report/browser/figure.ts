/// <reference lib="dom" />
import type { Figure } from "../model.ts";
import { Card } from "./card.ts";
import { showGrid } from "./grid_figure.ts";
import { showParticles } from "./particle_figure.ts";

/** Fills `host` with a figure's plot and controls. The styles are those of ../page/style.css. */
export function drawFigure(host: HTMLElement, figure: Figure): void {
  const card = new Card(host, figure.name, figure.notes);
  if (figure.kind === "grid") showGrid(card, figure);
  else showParticles(card, figure);
}
