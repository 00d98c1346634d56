// Fetches and compiles WebAssembly. The files are gzipped at build time, since a static host may
// not compress them.

import { openCache } from "./cache";

/** There is no cache on an insecure origin, or where the browser forbids storage. */
async function cacheIfAny(): Promise<Cache | undefined> {
  try {
    return await openCache();
  } catch {
    return undefined;
  }
}

export async function download(
  file: Download,
  onProgress: (share: number) => void,
): Promise<WebAssembly.Module> {
  const cache = await cacheIfAny();
  const cached = await cache?.match(file.url);
  const response = cached ?? (await fetch(file.url));
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      received += chunk.length;
      onProgress(Math.min(1, received / file.bytes));
      next.enqueue(chunk);
    },
  });
  const blob = await new Response(response.body.pipeThrough(counter)).blob();
  // If the host declares the gzip encoding, the browser has already unpacked the file.
  const isCompressed = (await blob.slice(1, 4).text()) !== "asm";
  const plain = isCompressed ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob;
  const module = await WebAssembly.compile(await new Response(plain).arrayBuffer());
  // A full cache only means another download next time.
  if (!cached) await cache?.put(file.url, new Response(blob)).catch(() => undefined);
  return module;
}
