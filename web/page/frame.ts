// How the page looks: light or dark, and how its width is shared.
import { byId, memory } from "./dom.ts";

const [LEAST_SHARE, MOST_SHARE] = [20, 75];

export function setUpTheme(): void {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = memory.get("theme");
  const apply = (): void => {
    root.dataset.theme = chosen || (system.matches ? "dark" : "light");
    byId("theme").ariaPressed = String(root.dataset.theme === "dark");
  };
  byId("theme").onclick = (): void => {
    // A choice of what the system has anyway goes back to following it.
    const isDark = root.dataset.theme !== "dark";
    memory.set("theme", chosen = isDark === system.matches ? "" : isDark ? "dark" : "light");
    apply();
  };
  system.onchange = apply;
  apply();
}

export function setUpDivider(): void {
  const divider = byId("divider");
  const move = (percent: number): void => {
    divider.ariaValueNow = String(Math.round(Math.min(MOST_SHARE, Math.max(LEAST_SHARE, percent))));
    document.body.style.setProperty("--share", `${divider.ariaValueNow}%`);
  };
  divider.onpointerdown = (event): void => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  };
  divider.onpointermove = ({ pointerId, clientX }): void => {
    if (divider.hasPointerCapture(pointerId)) move(100 * clientX / document.body.clientWidth);
  };
  divider.onkeydown = ({ key }): void =>
    move(Number(divider.ariaValueNow) + ({ ArrowLeft: -2, ArrowRight: 2 }[key] ?? 0));
}
