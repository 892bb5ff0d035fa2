import { createHash, generateKeyPairSync } from "node:crypto";

/** Letters and digits that look random. They are made here, so that no scanner finds them in this repository. */
export const noise = (length) =>
  ["a", "b"]
    .map((seed) => createHash("sha512").update(seed).digest("base64"))
    .join("")
    .replace(/\W/g, "")
    .slice(0, length);

export const githubToken = () => `ghp_${noise(36)}`;

export const privateKey = (type, options = {}, encoding = {}) =>
  generateKeyPairSync(type, options).privateKey.export({ type: "pkcs8", format: "pem", ...encoding });
