/// <reference lib="dom" />
import type { Figure } from "../model.ts";
import { Card } from "./card.ts";
import { showGrid } from "./grid_figure.ts";
import { showParticles } from "./particle_figure.ts";

/**
 * Fills `host` with a figure's plot and controls. The styles are those of ../page/cards.css.
 *
 * @returns What draws a later state of the same figure, and keeps what the reader has chosen.
 */
export function drawFigure(host: HTMLElement, first: Figure): (figure: Figure) => void {
  const card = new Card(host, first.name);
  const draw = (figure: Figure): void => {
    card.notes = figure.notes;
    if (figure.kind === "grid") showGrid(card, figure);
    else showParticles(card, figure);
  };
  draw(first);
  return draw;
}
