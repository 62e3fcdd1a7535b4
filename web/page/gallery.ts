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
  for (const [core, { blocks }] of Object.entries(SCHEMA)) {
    const cards = examples.filter((example) => example.core === core).map(cardOf);
    const about = element("span", {}, ...prose(blocks.simulation[core].about));
    const heading = element("h3", {}, element("code", {}, core), about);
    const section = element("section", { className: `core-${core}` }, heading, element("div", {}, ...cards));
    const jump = (): void => {
      section.scrollIntoView();
      cards[0]?.focus();
    };
    byId("examples").append(section);
    byId("cores").append(element("button", { onclick: jump }, core));
  }
  byId("show-examples").onclick = (): void => dialog.showModal();
  byId("close-examples").onclick = (): void => dialog.close();
  dialog.onclick = ({ target }): void => void (target === dialog && dialog.close());
}
