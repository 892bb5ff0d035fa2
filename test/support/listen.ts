import { once } from "node:events";
import { onTestFinished } from "vitest";

/** Starts a server on a free loopback port, until the running test ends. Returns the port. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy ? socket.destroy() : socket.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}
