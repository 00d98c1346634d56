// The tutorial and the reference pages. Their snippets and exercises open in the editor.

import { pages, shipped } from "content";
import { colourSnippet } from "./colours";
import type { Opener } from "./dialogs";
import { button, byId, markup } from "./dom";
import type { Editor } from "./editor";
import { focusTab, showTab } from "./tabs";

const choice = byId<HTMLSelectElement>("page");
const article = byId("page-text");
let shown: string | undefined;

/** As GitHub names a heading's anchor. */
function anchorOf(heading: string): string {
  return `#${heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-")}`;
}

function showPage(path: string, anchor = ""): void {
  choice.value = path;
  focusTab("guide");
  const headings = [...article.querySelectorAll("h1, h2, h3")];
  headings.find((heading) => anchorOf(heading.textContent) === anchor)?.scrollIntoView();
}

export function showTutorial(): void {
  showPage(pages[0].path);
}

/** Turns a link into a button if the playground has its target, and otherwise into plain text. */
function redirect(link: HTMLAnchorElement, from: string, opener: Opener): void {
  const { pathname, hash } = new URL(link.getAttribute("href") ?? "", `file:///${from}`);
  const path = pathname.slice(1);
  const file = shipped.find((file) => file.path === path);
  if (file)
    link.replaceWith(button(link.textContent, () => opener.openText(file.path, file.text), "link"));
  else if (pages.some((page) => page.path === path))
    link.replaceWith(button(link.textContent, () => showPage(path, hash), "link"));
  else link.replaceWith(...link.childNodes);
}

function draw(editor: Editor, opener: Opener): void {
  const page = pages.find((page) => page.path === choice.value);
  if (!page || page.path === shown) return;
  shown = page.path;
  article.replaceChildren(markup(page.html));
  byId("guide").scrollTop = 0;
  for (const link of article.querySelectorAll("a")) redirect(link, page.path, opener);
  for (const [index, code] of article.querySelectorAll("code.language-hoarex").entries()) {
    const path = `${page.title.toLowerCase().replaceAll(" ", "_")}_${index + 1}.hoare`;
    const text = code.textContent;
    const open = (): void => {
      opener.openText(path, text);
      showTab("guide");
    };
    code.parentElement?.after(button("Open in the editor", open, "try"));
    void colourSnippet(editor.server.client, code);
  }
}

export function setUpGuide(editor: Editor, opener: Opener): void {
  choice.append(...pages.map((page) => new Option(page.title, page.path)));
  choice.onchange = () => showTab("guide");
  byId("guide").addEventListener("shown", () => draw(editor, opener));
}
