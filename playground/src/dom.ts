// Builds elements. A string always becomes text, never markup.

export type Child = Node | string | null | undefined | false;

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

export function button(label: Child, onclick: () => void, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick }, label);
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Parses HTML. Pass only HTML from the checker or the build, which escape all text in it. */
export function markup(html: string): DocumentFragment {
  return element("template", { innerHTML: html }).content;
}

/** Shows `code` between backticks as code. */
export function prose(text: string): Child[] {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}

/** Replaces the options, and keeps the user's choice if it is still among them. */
export function setOptions(select: HTMLSelectElement, options: string[]): void {
  const chosen = select.value;
  select.replaceChildren(...options.map((option) => new Option(option, option)));
  if (options.includes(chosen)) select.value = chosen;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A message that stays until it is dismissed. */
export function notify(text: string, offer?: { label: string; accept: () => void }): void {
  const notices = byId("notices");
  for (const old of notices.querySelectorAll("span")) {
    if (old.textContent === text) old.parentElement?.remove();
  }
  const notice = element("p", {}, element("span", {}, text));
  if (offer) {
    notice.append(
      button(offer.label, () => {
        notice.remove();
        offer.accept();
      }),
    );
  }
  notice.append(button("Dismiss", () => notice.remove()));
  notices.append(notice);
}

export function showDialog(title: string, ...children: Child[]): void {
  const dialog = byId<HTMLDialogElement>("dialog");
  byId("dialog-title").textContent = title;
  byId("dialog-body").replaceChildren(...present(children));
  byId("dialog-close").onclick = closeDialog;
  dialog.onclick = (event) => {
    if (event.target === dialog) closeDialog();
  };
  if (!dialog.open) dialog.showModal();
  byId("dialog-body").querySelector<HTMLElement>("button, input")?.focus();
}

export function closeDialog(): void {
  byId<HTMLDialogElement>("dialog").close();
}
