// Serves a folder on this machine, as a plain static host would. Arguments: the folder, and a port.
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
};

/**
 * @param {string} folder It has no subfolders.
 * @param {string} base The path that the folder is served under.
 */
function staticServer(folder, base) {
  return http.createServer((request, response) => {
    const wanted = (request.url ?? "").split("?")[0];
    const name = fs
      .readdirSync(folder)
      .find((name) => base + name === (wanted === base ? `${base}index.html` : wanted));
    if (!name) return void response.writeHead(404).end("Not found");
    const type = TYPES[path.extname(name)] ?? "application/octet-stream";
    response.writeHead(200, { "Content-Type": type }).end(fs.readFileSync(path.join(folder, name)));
  });
}

if (require.main === module) {
  const [folder, port] = process.argv.slice(2);
  const server = staticServer(folder, "/");
  server.on("error", (error) => {
    console.error(`${error.message}. Try \`make serve PORT=8001\`.`);
    process.exitCode = 1;
  });
  server.listen(Number(port), "127.0.0.1", () =>
    console.log(`The playground is at http://127.0.0.1:${port}/. Ctrl-C stops.`),
  );
}

module.exports = { staticServer };
