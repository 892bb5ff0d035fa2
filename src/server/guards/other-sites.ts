// Keeps another site from using the sidecar through a visitor's browser.

import { isIP } from "node:net";
import type { Request, RequestHandler } from "express";
import { bareHost } from "../../common/hostname.ts";
import { sendError } from "../api/errors.ts";
import type { Token } from "./token.ts";

/** Another site can point a name of its own at this machine, and then counts as the same origin. */
export function knownNamesOnly(allowedHosts: readonly string[], token: Token): RequestHandler {
  const allowed = new Set(["localhost", ...allowedHosts.map(hostnameOf)]);
  const isKnown = (name: string) => name !== "" && (allowed.has(name) || isIP(bareHost(name)) > 0);
  return async (request, response, next) => {
    // A proxy or a tunnel may put a loopback address in Host, and the public name in X-Forwarded-Host.
    const asked = [request.get("host"), ...(request.get("x-forwarded-host")?.split(",") ?? [])];
    const stranger = asked.map(hostnameOf).find((name) => !isKnown(name));
    // A browser never gives the token to another name, so with a token the list is optional.
    if (stranger === undefined || (allowedHosts.length === 0 && (await token()))) return next();
    const message = `This sidecar does not answer to the name "${stranger}". Add it to allowed_hosts.`;
    sendError(response, "forbidden", message);
  };
}

export const ownPagesOnly: RequestHandler = (request, response, next) => {
  if (!isFromAnotherSite(request) || isFollowedLink(request)) return next();
  sendError(response, "forbidden", "Another site may not send requests here. Open the status page itself.");
};

function isFromAnotherSite(request: Request): boolean {
  const site = request.get("sec-fetch-site");
  if (site) return site !== "same-origin" && site !== "none";
  // Over plain HTTP a browser sends only Origin. Programs send neither.
  const origin = request.get("origin");
  if (!origin || parseUrl(origin)?.host === request.get("host")) return false;
  // A proxy may have changed Host. The page sends this header, which another site can add only by CORS.
  return request.get("x-requested-with") !== "dify-git";
}

function isFollowedLink(request: Request): boolean {
  return request.method === "GET" && request.get("sec-fetch-dest") === "document";
}

/** Of a name, a name and a port, or a whole address. Empty if it is none of those. */
function hostnameOf(text = ""): string {
  const url = parseUrl(text.includes("://") ? text : `http://${text.trim()}`);
  return url?.hostname.replace(/\.$/, "") ?? "";
}

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);
