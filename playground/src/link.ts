// A link carries a file in its fragment, which no server sees: `#name=NAME&text=TEXT`.
// TEXT is UTF-8, compressed by gzip, in URL-safe Base64.

export const MAX_FILE_BYTES = 2 << 20;

export async function linkTo(name: string, text: string): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const safe = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const url = new URL(location.href);
  url.hash = new URLSearchParams({ name, text: safe }).toString();
  return url.href;
}

/** Throws if the link is damaged, or unpacks to too much. */
export async function readLink(
  fragment: string,
): Promise<{ name: string; text: string } | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  const safe = fields.get("text");
  if (safe === null) return undefined;
  const bytes = Uint8Array.from(atob(safe.replaceAll("-", "+").replaceAll("_", "/")), (byte) =>
    byte.charCodeAt(0),
  );
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) throw new Error("too large");
      next.enqueue(chunk);
    },
  });
  const unpacked = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("gzip"))
    .pipeThrough(limit);
  return {
    name: fields.get("name")?.slice(0, 200) || "shared.hoare",
    text: await new Response(unpacked).text(),
  };
}
