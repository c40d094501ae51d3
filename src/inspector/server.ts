/**
 * The HTTP and WebSocket server. It has a thread of its own, so that it goes on while the sandbox's thread is blocked at
 * a breakpoint or busy in a loop. It decides who may connect, and only passes texts on.
 *
 * A client can do all that the sandbox can. Web pages are kept out in three ways: the socket's path cannot be guessed, a
 * foreign `Host` is refused, which defeats DNS rebinding, and so is a foreign `Origin`.
 */

import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import { type AddressInfo, isIPv4 } from "node:net";
import type { MessagePort } from "node:worker_threads";
import { type WebSocket, WebSocketServer } from "ws";

export interface ServerSettings {
  readonly host: string;
  readonly port: number;
  readonly title: string;
  readonly channel: MessagePort;
  /** Is set to 1 after each message on `channel`. */
  readonly flag: Int32Array;
}

export type ServerMessage =
  | { readonly kind: "listening"; readonly url: string }
  | { readonly kind: "failed"; readonly message: string; readonly code: string | undefined }
  | { readonly kind: "opened" | "closed"; readonly client: number }
  | { readonly kind: "text"; readonly client: number; readonly text: string };

/** A text for a client, or null to end the server. */
export type ServerOrder = { readonly client: number; readonly text: string } | null;

const MAX_MESSAGE = 64 * 2 ** 20;
/** A client that has stopped reading is dropped when so many bytes wait for it. */
const MAX_UNREAD = 256 * 2 ** 20;
const GOING_AWAY = 1001;
const CLOSING_MILLISECONDS = 500;

export const isLoopback = (host: string): boolean =>
  host === "localhost" || host === "::1" || host === "[::1]" || (isIPv4(host) && host.startsWith("127."));

const isLocalAuthority = (authority: string): boolean => isLoopback(authority.toLowerCase().replace(/:\d+$/, ""));

function refusalOf({ headers: { host = "", origin } }: IncomingMessage): string | undefined {
  if (!isLocalAuthority(host)) return "The Host header does not name this machine's loopback";
  if (origin === undefined || origin === "devtools://devtools") return undefined;
  const authority = /^https?:\/\/(.*)$/.exec(origin)?.[1];
  return authority && isLocalAuthority(authority) ? undefined : "The Origin header names a foreign page";
}

export function serve({ host, port, title, channel, flag }: ServerSettings): void {
  const id = randomUUID();
  const clients = new Map<number, WebSocket>();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE, clientTracking: false });
  let clientCount = 0;
  let ownAuthority = "";

  function post(message: ServerMessage): void {
    channel.postMessage(message);
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
  }

  function pageFor({ url = "", headers }: IncomingMessage): object | undefined {
    const path = url.replace(/\/?(\?.*)?$/, "");
    if (path === "/json/version") return { Browser: "cordon", "Protocol-Version": "1.1" };
    if (path !== "/json" && path !== "/json/list") return undefined;
    // Through a tunnel, the port that the client knows is not the server's.
    const address = `${/:\d+$/.test(headers.host as string) ? headers.host : ownAuthority}/${id}`;
    const frontEnd = (page: string): string =>
      `devtools://devtools/bundled/${page}.html?experiments=true&v8only=true&ws=${address}`;
    return [
      {
        description: "cordon sandbox",
        devtoolsFrontendUrl: frontEnd("js_app"),
        devtoolsFrontendUrlCompat: frontEnd("inspector"),
        id,
        title,
        type: "node",
        url: "file://",
        webSocketDebuggerUrl: `ws://${address}`,
      },
    ];
  }

  function accept(socket: WebSocket): void {
    const client = ++clientCount;
    clients.set(client, socket);
    post({ kind: "opened", client });
    socket.on("message", (data) => post({ kind: "text", client, text: data.toString() }));
    // After a bad frame, ws closes the socket itself.
    socket.on("error", () => {});
    socket.on("close", () => {
      clients.delete(client);
      post({ kind: "closed", client });
    });
  }

  const server = createServer((request, response) => {
    const refusal = refusalOf(request);
    const page = refusal === undefined ? pageFor(request) : undefined;
    response.writeHead(page ? 200 : refusal ? 403 : 404, {
      "Content-Type": `${page ? "application/json" : "text/plain"}; charset=UTF-8`,
      "Cache-Control": "no-cache",
    });
    response.end(page ? JSON.stringify(page, null, 2) : (refusal ?? "The pages here are /json/list and /json/version"));
  });
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => {});
    const refusal = refusalOf(request);
    if (refusal === undefined && request.url === `/${id}`) sockets.handleUpgrade(request, socket, head, accept);
    else {
      const status = refusal ? 403 : 404;
      const reply = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${refusal ?? "No such target"}`;
      socket.end(reply, () => socket.destroy());
    }
  });
  server.on("error", ({ message, code }: NodeJS.ErrnoException) => post({ kind: "failed", message, code }));
  // A name could resolve to anything.
  server.listen(port, host === "localhost" ? "127.0.0.1" : host.replace(/[[\]]/g, ""), () => {
    const { address, port } = server.address() as AddressInfo;
    ownAuthority = `${isIPv4(address) ? address : `[${address}]`}:${port}`;
    post({ kind: "listening", url: `ws://${ownAuthority}/${id}` });
  });

  channel.on("message", (order: ServerOrder) => {
    if (order !== null) {
      const socket = clients.get(order.client);
      if (socket !== undefined && socket.bufferedAmount > MAX_UNREAD) socket.terminate();
      else socket?.send(order.text);
      return;
    }
    server.close();
    server.closeAllConnections();
    for (const socket of clients.values()) socket.close(GOING_AWAY);
    channel.close();
    // In a worker, this ends only the thread.
    setTimeout(() => process.exit(), CLOSING_MILLISECONDS).unref();
  });
}
