// Puts the page together.

import { welcome } from "content";
import { format, showActions } from "./actions";
import { Checker } from "./checker";
import { setUpDerivations } from "./derivation";
import { showExamples, showExercises, showFiles, showLink } from "./dialogs";
import { byId, element, notify, reasonOf } from "./dom";
import { download } from "./download";
import { fileFor, lastUsed, nameOf, newFile, store } from "./files";
import { setUpGuide, showTutorial } from "./guide";
import { MAX_FILE_BYTES, readLink } from "./link";
import { setUpRuns } from "./run";
import { Session } from "./session";
import { setUpTabs } from "./tabs";

const checker = new Checker();
const session = new Session(checker);
const { editor } = session;

async function load(): Promise<void> {
  const shares = new Map<Download, number>();
  const fetchModule = (file: Download) =>
    download(file, (share) => {
      shares.set(file, share * file.bytes);
      const received = [...shares.values()].reduce((a, b) => a + b);
      byId("loading")
        .querySelector("progress")
        ?.setAttribute("value", String(received / (BUILD.hoarex.bytes + BUILD.z3.bytes)));
    });
  try {
    // hoarex is smaller than Z3 and enough to colour the text, so it comes first.
    const hoarex = await fetchModule(BUILD.hoarex);
    editor.server.start(hoarex);
    checker.start({ hoarex, z3: await fetchModule(BUILD.z3) });
    byId("loading").hidden = true;
  } catch (error) {
    notify(`The checker could not be loaded: ${reasonOf(error)}.`, {
      label: "Try again",
      accept: () => location.reload(),
    });
    return;
  }
  // Registering fails on an insecure origin. The page then still works, but not offline.
  if ("serviceWorker" in navigator)
    await navigator.serviceWorker.register("offline.js").catch(() => undefined);
}

async function openLink(): Promise<void> {
  try {
    const linked = await readLink(location.hash);
    if (linked) session.openText(nameOf(linked.name), linked.text);
  } catch {
    notify("This link is cut short, damaged or too large. Ask for the file itself.");
  }
  history.replaceState(null, "", location.pathname + location.search);
}

async function openUpload(upload: globalThis.File): Promise<void> {
  if (upload.size > MAX_FILE_BYTES)
    return notify(`${upload.name} is larger than ${MAX_FILE_BYTES >> 20} MiB.`);
  const bytes = [...new Uint8Array(await upload.arrayBuffer())];
  const decoded = (await editor.server.ask({ kind: "decode", bytes })) as
    { text?: string; error?: string } | undefined;
  if (decoded?.text === undefined)
    return notify(`${upload.name}: ${decoded?.error ?? "it could not be read"}.`);
  const file = { ...newFile(upload.name, decoded.text), edited: Date.now() };
  store(file);
  session.open(file);
}

function save(): void {
  const { path, text } = session.current();
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: nameOf(path).replace(/(\.hoare)?$/, ".hoare") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

function connectControls(): void {
  byId("show-tutorial").onclick = showTutorial;
  byId("show-examples").onclick = () => showExamples(session);
  byId("show-exercises").onclick = () => showExercises(session);
  byId("show-files").onclick = () => showFiles(session);
  byId("theme").onclick = switchTheme;
  byId("name").onchange = () => session.rename(byId<HTMLInputElement>("name").value);
  byId("actions").onclick = () => showActions(editor.view);
  byId("format").onclick = () => format(editor.view);
  byId("save").onclick = save;
  byId("share").onclick = () => void showLink(session.current());
  const upload = byId<HTMLInputElement>("upload");
  upload.onchange = async () => {
    for (const file of [...(upload.files ?? [])]) await openUpload(file);
    upload.value = "";
  };
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    save();
  });
  addEventListener("hashchange", () => void openLink());
}

setUpTabs();
setUpDerivations(editor);
setUpRuns(editor, (program, values, seed) => session.run(program, values, seed));
setUpGuide(editor, session);
connectControls();
session.open(lastUsed() ?? fileFor("welcome.hoare", welcome));
void openLink();
void load();
