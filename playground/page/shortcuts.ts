import type { Button } from "./dom.ts";

const nameOf = ({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): string =>
  [ctrlKey && "Control", metaKey && "Meta", altKey && "Alt", shiftKey && "Shift", key].filter(Boolean).join("+");

/** Makes the keys in each button's `aria-keyshortcuts` press it, wherever the focus is. */
export function obeyShortcuts(buttons: Button[], isDebugging: () => boolean): void {
  const obey = (event: KeyboardEvent): void => {
    // Some layouts need Shift to type a character.
    const name = event.key.length === 1 ? nameOf(event).replace("Shift+", "") : nameOf(event);
    const button = buttons.find(({ element }) => element.getAttribute("aria-keyshortcuts")?.split(" ").includes(name));
    const isFunctionKey = /^F\d/.test(event.key);
    // While there is nothing to step, the function keys are the browser's.
    if (button === undefined || (isFunctionKey && !isDebugging())) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat || isFunctionKey) button.press();
  };
  addEventListener("keydown", obey, { capture: true });
}
