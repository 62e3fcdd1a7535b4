// The examples, by kind of simulation.
import { SCHEMA } from "../../dsl/schema/mod.ts";
import type { Example } from "../examples.ts";
import { byId, element, prose } from "./dom.ts";

export function setUpGallery(examples: readonly Example[], open: (example: Example) => void): void {
  const dialog = byId<HTMLDialogElement>("gallery");
  const cardOf = (example: Example): HTMLElement => {
    const choose = (): void => {
      dialog.close();
      open(example);
    };
    return element(
      "button",
      { className: "example", value: example.name, onclick: choose },
      element("code", {}, example.name),
      element("span", {}, example.title),
      element("small", {}, example.source ?? ""),
    );
  };
  byId("examples").replaceChildren(
    ...Object.entries(SCHEMA).flatMap(([core, { blocks }]) => {
      const cards = examples.filter((example) => example.core === core).map(cardOf);
      const heading = element(
        "h3",
        {},
        element("code", {}, core),
        element("span", {}, ...prose(blocks.simulation[core].about)),
      );
      return cards.length > 0
        ? [element("section", { className: `core-${core}` }, heading, element("div", {}, ...cards))]
        : [];
    }),
  );
  byId("show-examples").onclick = (): void => dialog.showModal();
  byId("close-examples").onclick = (): void => dialog.close();
  dialog.onclick = ({ target }): void => void (target === dialog && dialog.close());
}
