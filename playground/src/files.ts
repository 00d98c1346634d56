// The user's files, in the browser's storage. Each file has its own key, so that two tabs do not
// overwrite each other's files.

import { notify } from "./dom";

export interface File {
  id: string;
  /** The file's imports are relative to this path. */
  path: string;
  text: string;
  /** The text as first opened. If it has holes, it is the sheet that `text` is graded against. */
  original: string;
  /** When it was last edited; 0 if never. */
  edited: number;
}

const PREFIX = "hoarex file ";
const CURRENT = "hoarex current";

/** The files that the browser refused to store. They last until the page is closed. */
const unstored = new Map<string, File>();

function parse(json: string | null): File | undefined {
  try {
    const file = JSON.parse(json ?? "") as File;
    return [file.id, file.path, file.text, file.original].every((part) => typeof part === "string")
      ? file
      : undefined;
  } catch {
    return undefined;
  }
}

function stored(): File[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap((key) => parse(localStorage.getItem(key)) ?? []);
  } catch {
    return [];
  }
}

/** All the user's files, the most recently edited first. */
export function allFiles(): File[] {
  const files = [...unstored.values(), ...stored().filter((file) => !unstored.has(file.id))];
  return files.sort((a, b) => b.edited - a.edited);
}

export function newFile(path: string, text: string): File {
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const plain = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  return { id, path, text: plain, original: plain, edited: 0 };
}

/** The user's work on this text, if there is any; else a new file. */
export function fileFor(path: string, text: string): File {
  const fresh = newFile(path, text);
  return allFiles().find((file) => file.original === fresh.original) ?? fresh;
}

export function store(file: File): void {
  try {
    localStorage.setItem(PREFIX + file.id, JSON.stringify(file));
    unstored.delete(file.id);
  } catch {
    if (unstored.size === 0)
      notify("This browser does not keep your work: its storage is full or off. Use Save.");
    unstored.set(file.id, file);
  }
}

export function remove(file: File): void {
  unstored.delete(file.id);
  if (stored().some((other) => other.id === file.id)) localStorage.removeItem(PREFIX + file.id);
}

/** After a reload, a tab reopens its own file. A new tab opens the file that was used last. */
export function remember(file: File): void {
  try {
    for (const storage of [sessionStorage, localStorage])
      storage.setItem(CURRENT, JSON.stringify(file));
  } catch {
    // `store` tells the user, once there is something to lose.
  }
}

export function lastUsed(): File | undefined {
  try {
    const last = parse(sessionStorage.getItem(CURRENT) ?? localStorage.getItem(CURRENT));
    return allFiles().find((file) => file.id === last?.id) ?? last;
  } catch {
    return undefined;
  }
}

export function onChangeInAnotherTab(listener: (file: File) => void): void {
  addEventListener("storage", (event) => {
    const file = event.key?.startsWith(PREFIX) ? parse(event.newValue) : undefined;
    if (file) listener(file);
  });
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

addEventListener("beforeunload", (event) => {
  if (unstored.size > 0) event.preventDefault();
});
