// The types of the constants and of the module that playground/build.js puts into the bundles.

interface Download {
  url: string;
  bytes: number;
}

declare const BUILD: {
  hoarex: Download;
  z3: Download;
  z3Script: string;
  languageWorker: string;
  checkWorker: string;
};

/** For the service worker: every file but the page itself. */
declare const ASSETS: string[];

declare module "content" {
  export const welcome: string;
  export const shipped: { path: string; summary: string; text: string }[];
  export const pages: { path: string; title: string; html: string }[];
}
