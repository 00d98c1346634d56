// The service worker. An asset's name holds a hash of its contents, so a cached one is never stale.

import { openCache } from "../cache";

declare const self: ServiceWorkerGlobalScope;

const PAGE = new URL(".", location.href).href;
const FILES = ASSETS.map((asset) => new URL(asset, PAGE).href);

async function keepEverything(): Promise<void> {
  const cache = await openCache();
  for (const file of FILES) {
    if (!(await cache.match(file))) await cache.add(file);
  }
  await cache.add(new Request(PAGE, { cache: "no-cache" }));
}

async function dropOlderVersions(): Promise<void> {
  const cache = await openCache();
  for (const request of await cache.keys()) {
    if (request.url !== PAGE && !FILES.includes(request.url)) await cache.delete(request);
  }
  await self.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  const cache = await openCache();
  if (FILES.includes(request.url)) return (await cache.match(request.url)) ?? fetch(request);
  return fetch(request).catch(async () => (await cache.match(PAGE)) ?? Response.error());
}

self.addEventListener("install", (event) => event.waitUntil(keepEverything()));
self.addEventListener("activate", (event) => event.waitUntil(dropOlderVersions()));
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if ([PAGE, `${PAGE}index.html`, ...FILES].includes(origin + pathname))
    event.respondWith(answer(event.request));
});
