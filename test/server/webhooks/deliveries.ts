// What each host sends, reduced to the headers and fields that matter.
import { createHmac } from "node:crypto";

const hmac = (key, data, encoding) => createHmac("sha256", key).update(data).digest(encoding);
const json = (payload) => Buffer.from(JSON.stringify(payload));
const form = (payload) => Buffer.from(new URLSearchParams({ payload: JSON.stringify(payload) }).toString());
/** As Node hands a header over. */
const inHeader = (text) => Buffer.from(text).toString("latin1");
const basic = (password) => `Basic ${Buffer.from(`anyone:${password}`).toString("base64")}`;

export const signingToken = (secret) => `whsec_${Buffer.from(secret).toString("base64")}`;

const cloudRef = (ref) => ({
  type: ref.startsWith("refs/tags/") ? "tag" : "branch",
  name: ref.split("/").slice(2).join("/"),
});

const hubSigned = (name, body, secret) => ({
  headers: { [name]: `sha256=${hmac(secret, body, "hex")}` },
  body,
});

function giteeSigned(ref, secret, sentAt, encode) {
  const signature = hmac(secret, `${sentAt}\n${secret}`, "base64");
  const headers = {
    "x-gitee-token": encode(signature),
    "x-gitee-timestamp": `${sentAt}`,
    "x-gitee-ping": "false",
  };
  return { headers, body: json({ ref }) };
}

/** Each takes the ref that was pushed, the secret and the time of sending. */
export const PUSHES = {
  GitHub: (ref, secret) => hubSigned("x-hub-signature-256", json({ ref }), secret),
  "GitHub, as a form": (ref, secret) =>
    hubSigned("x-hub-signature-256", form({ ref, note: "a b&c" }), secret),
  GitLab: (ref, secret) => ({ headers: { "x-gitlab-token": inHeader(secret) }, body: json({ ref }) }),
  "GitLab, signed": (ref, secret, sentAt = Date.now()) => {
    const [body, seconds] = [json({ ref }), `${Math.floor(sentAt / 1000)}`];
    const signature = hmac(Buffer.from(secret.slice(6), "base64"), `id-1.${seconds}.${body}`, "base64");
    const headers = {
      "webhook-id": "id-1",
      "webhook-timestamp": seconds,
      "webhook-signature": `v1,${signature}`,
    };
    return { headers, body };
  },
  Gitea: (ref, secret) => ({
    headers: { "x-gitea-signature": hmac(secret, json({ ref }), "hex") },
    body: json({ ref }),
  }),
  "Forgejo, as a form": (ref, secret) => ({
    headers: { "x-forgejo-signature": hmac(secret, json({ ref, note: "a b&c+é" }), "hex") },
    body: form({ ref, note: "a b&c+é" }),
  }),
  Gitee: (ref, secret) => ({ headers: { "x-gitee-token": inHeader(secret) }, body: json({ ref }) }),
  "Gitee, signed": (ref, secret, sentAt = Date.now()) => giteeSigned(ref, secret, sentAt, String),
  "Gitee, signed and URL-encoded": (ref, secret, sentAt = Date.now()) =>
    giteeSigned(ref, secret, sentAt, encodeURIComponent),
  "Bitbucket Cloud": (ref, secret) =>
    hubSigned("x-hub-signature", json({ push: { changes: [{ old: null, new: cloudRef(ref) }] } }), secret),
  "Bitbucket Data Center": (ref, secret) =>
    hubSigned("x-hub-signature", json({ changes: [{ refId: ref, type: "UPDATE" }] }), secret),
  "Azure DevOps": (ref, secret) => ({
    headers: { authorization: basic(secret) },
    body: json({ eventType: "git.push", resource: { refUpdates: [{ name: ref }] } }),
  }),
};
