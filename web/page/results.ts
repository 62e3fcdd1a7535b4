// The values, plots and verdicts of a run.
import { drawFigure } from "../../io/report/browser/figure.ts";
import type { Figure } from "../../io/report/model.ts";
import { counted } from "../../runtime/format.ts";
import type { View } from "../workers/view.ts";
import { byId, element } from "./dom.ts";

interface Drawn {
  readonly host: HTMLElement;
  draw?: (figure: Figure) => void;
}

export class ResultsPane {
  /** By the kind and the name of the figure. They stay from run to run, and so do the choices made in them. */
  #drawn = new Map<string, Drawn>();
  #due?: View;
  #restUntil = 0;

  /** A live view may be overtaken by a later one: drawing takes at most a quarter of the page's time. */
  showSoon(view: View): void {
    const isWaiting = this.#due !== undefined;
    this.#due = view;
    if (!isWaiting) setTimeout(() => this.#due && this.show(this.#due), this.#restUntil - performance.now());
  }

  show({ tiles, expectations, verdicts, figures, omitted }: View): void {
    const started = performance.now();
    this.#due = undefined;
    byId("results").hidden = false;
    byId("results").classList.remove("stale");
    byId("tiles").innerHTML = tiles;
    byId("verdicts").innerHTML = expectations;
    const failed = verdicts.filter((isMet) => !isMet).length;
    byId("verdict").className = `badge ${failed > 0 ? "bad" : "good"}`;
    byId("verdict").textContent = failed > 0
      ? `${counted(failed, "expectation")} failed`
      : `${counted(verdicts.length, "expectation")} met`;
    byId("verdict").hidden = verdicts.length === 0;
    byId("omitted").textContent = omitted > 0 ? `The report has ${counted(omitted, "more plot")}.` : "";
    this.#draw(figures);
    this.#restUntil = started + 4 * (performance.now() - started);
  }

  /** Fades what is shown until the next view comes, so that a new run does not make the page jump. */
  outdate(): void {
    this.#due = undefined;
    byId("results").classList.add("stale");
    byId("verdict").hidden = true;
  }

  clear(): void {
    this.outdate();
    this.#drawn.clear();
    byId("plots").replaceChildren();
    byId("results").hidden = true;
  }

  #draw(figures: readonly Figure[]): void {
    const keys = figures.map(({ kind, name }) => `${kind} ${name}`);
    if (String(keys) !== String([...this.#drawn.keys()])) {
      this.#drawn = new Map(
        keys.map((key) => [key, this.#drawn.get(key) ?? { host: element("figure", { className: "card" }) }]),
      );
      byId("plots").replaceChildren(...[...this.#drawn.values()].map(({ host }) => host));
    }
    figures.forEach((figure, k) => {
      const drawn = this.#drawn.get(keys[k])!;
      if (drawn.draw) drawn.draw(figure);
      else drawn.draw = drawFigure(drawn.host, figure);
    });
  }
}
