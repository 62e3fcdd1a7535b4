// Small helpers for the page. Text from a script or a link only ever becomes text nodes.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message, with what it has in backticks set as code. */
export function prose(text: string): (Node | string)[] {
  return text.split("`").map((part, k) => k % 2 ? element("code", {}, part) : part);
}

const TOAST_MS = 6000;
let toastTimer: ReturnType<typeof setTimeout> | undefined;

/** Says something for a few seconds. */
export function toast(text: string): void {
  byId("toast").replaceChildren(...prose(text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS + 30 * text.length);
}

/** What the browser keeps for this page. One that may keep nothing is no fault. */
export const memory = {
  get(key: string): string | undefined {
    try {
      return localStorage.getItem(`sauter ${key}`) ?? undefined;
    } catch {
      return undefined;
    }
  },
  set(key: string, text: string): void {
    try {
      localStorage.setItem(`sauter ${key}`, text);
    } catch {
      // Storage is full or switched off.
    }
  },
};
