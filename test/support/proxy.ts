import { createServer, request as send } from "node:http";
import { connect } from "node:net";
import { loginOf } from "./git-server.ts";
import { listen } from "./listen.ts";

/**
 * An HTTP proxy that lists the `targets` it was asked for, and takes them all to be on loopback.
 * With `login`, as `name:password`, it serves nobody else.
 */
export async function startProxy({ login = "" } = {}) {
  const targets = [];
  const admits = ({ headers }) => !login || loginOf(headers["proxy-authorization"]) === login;
  const server = createServer((request, response) => {
    if (!admits(request)) return response.writeHead(407, { "Proxy-Authenticate": "Basic" }).end();
    const { host, port, pathname, search } = new URL(request.url);
    targets.push(host);
    const { method, headers } = request;
    const onward = send({ host: "127.0.0.1", port, path: pathname + search, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward).on("error", () => response.destroy());
  });
  server.on("connect", (request, socket) => {
    if (!admits(request)) {
      return socket.end("HTTP/1.1 407 Login\r\nProxy-Authenticate: Basic\r\nConnection: close\r\n\r\n");
    }
    targets.push(request.url);
    const onward = connect(Number(request.url.split(":").at(-1)), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    onward.on("error", () => socket.destroy());
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, targets };
}
