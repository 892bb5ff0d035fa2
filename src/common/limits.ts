const MiB = 1024 ** 2;

/** Every limit that input can run into. docs/limits.md states them for users. */
export const LIMITS = {
  filesPerSource: 250_000,
  textFileBytes: 5 * MiB,
  /** Dify's default limit for a file that it extracts itself. */
  uploadBytes: 15 * MiB,
  pathLength: 4096,
  addressLength: 4096,
  globLength: 1024,
  globs: 200,
  keyLength: 64 * 1024,
  gitSeconds: 600,
  gitOutputBytes: 256 * MiB,
  cacheBytes: 2048 * MiB,
  /** For work whose cost a user's input decides: matching globs, and opening a key. */
  computeSeconds: 10,
  apiBodyBytes: 16 * 1024,
  /** The most that GitHub sends. */
  webhookBodyBytes: 25 * MiB,
  /** Of all the webhook bodies that are still arriving. */
  webhookBufferBytes: 64 * MiB,
  /** These two count for each address. */
  requestsPerTenSeconds: 2000,
  wrongSecretsPerMinute: 30,
} as const;
