export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** A string among the children is always text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** A button that is off keeps the focus, which `disabled` would take from it. */
export class Button {
  readonly element: HTMLElement;

  constructor(
    id: string,
    private readonly action: () => void,
  ) {
    this.element = byId(id);
    this.element.addEventListener("click", () => this.press());
  }

  set isOn(isOn: boolean) {
    this.element.setAttribute("aria-disabled", String(!isOn));
  }

  press(): void {
    if (this.element.getAttribute("aria-disabled") !== "true") this.action();
  }
}

export function download(filename: string, bytes: Uint8Array): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  link.download = filename;
  link.click();
  // Some browsers start to read it only later.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const countText = (count: number): string => count.toLocaleString("en");
