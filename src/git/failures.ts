import { DifyGitError, type ErrorKind } from "../common/errors.ts";

interface Circumstances {
  url: string;
  overSsh: boolean;
  hasSecret: boolean;
  /** The file in which the host's key was remembered, unless it is pinned. */
  hostsFile?: string;
}

type Wording = (circumstances: Circumstances, details: string) => string;

const networkFault: Wording = (_, details) =>
  `Network error: ${details}. Check the address, the connection and any proxy, then try again.`;

/** What git's stderr can mean. The specific comes before the general. */
const FAILURES: [pattern: RegExp, kind: ErrorKind, wording: Wording][] = [
  [
    /^(?!remote:).*(No space left on device|Disk quota exceeded|Out of diskspace)/im,
    "DiskFull",
    () => "The disk is full. Free some space, or set DIFY_GIT_HOME to a folder with room.",
  ],
  [
    /ssh: (command )?not found|cannot run ssh/,
    "MissingProgram",
    () => "ssh is not installed, or not on PATH. Install OpenSSH's client, or use an HTTPS address.",
  ],
  [
    /Host key verification failed/,
    "UntrustedHost",
    ({ url, hostsFile }) =>
      hostsFile
        ? `The SSH host key of ${url} has changed. If its administrator confirms the new key, ` +
          `pin it in the known hosts setting, or remove the host's line from ${hostsFile}.`
        : `The SSH host key of ${url} is not among the pinned known hosts. ` +
          "If its administrator confirms the key, add the output of `ssh-keyscan` to them.",
  ],
  [
    /SSL certificate problem|certificate verification failed|certificate subject name|verify peer/i,
    "UntrustedHost",
    ({ url }, details) =>
      `The TLS certificate of ${url} is not trusted (${details}). ` +
      "Check the host's name. If it uses a private authority, set the CA certificate.",
  ],
  [
    /error: 407|(code|response) 407/,
    "AuthenticationFailed",
    ({ url }) => `The proxy refused access to ${url}. Check the user name and password in HTTPS_PROXY.`,
  ],
  // The status outranks the page that came with it, which git prints too.
  [/error: (5\d\d|429)/, "NetworkError", networkFault],
  [
    // A redirect away from the repository leads to a sign-in page.
    /terminal prompts disabled|Authentication failed|error: 40[13]|Permission denied \(|Access denied|url base from redirection/,
    "AuthenticationFailed",
    ({ url, overSsh, hasSecret }) => {
      const secret = overSsh ? "SSH private key" : "access token";
      if (!hasSecret)
        return `Authentication failed for ${url}. Check the address, and set an ${secret} for this host.`;
      const also = overSsh ? "its public half is registered with the host" : "the user name suits it";
      return `Authentication failed for ${url}. Check that the ${secret} is current and may read the repository, and that ${also}.`;
    },
  ],
  [
    /error: 30[1278]/,
    "RepositoryNotFound",
    ({ url }) =>
      `Repository not found: ${url}. It redirects, and a Bearer token does not follow. Use the final address.`,
  ],
  [
    /not found|could not be found|not appear to be a git repo|is this a git repo|not exported|does not exist/i,
    "RepositoryNotFound",
    ({ url }) => `Repository not found: ${url}. Check the address, and that the credentials may read it.`,
  ],
  [
    /unable to (access|connect|look up)|Could not resolve|timed out|early EOF|RPC failed|Connection (refused|reset|closed)|hung up|unexpected disconnect|Could not read from remote/i,
    "NetworkError",
    networkFault,
  ],
];

/** Puts a failed exchange with a remote into words. `stderr` must be masked already. */
export function explainRemoteFailure(stderr: string, circumstances: Circumstances): DifyGitError {
  const known = FAILURES.find(([pattern]) => pattern.test(stderr));
  if (!known) return gitFailed(circumstances.url, stderr);
  const [, kind, wording] = known;
  return new DifyGitError(kind, wording(circumstances, summarise(stderr)));
}

export function gitFailed(url: string, stderr: string): DifyGitError {
  return new DifyGitError(
    "GitFailed",
    `git could not read ${url}: ${summarise(stderr)}. Check the repository with \`git fsck\`, then try again.`,
  );
}

/** git's first two lines of substance: the rest is advice meant for a terminal. */
export function summarise(stderr: string): string {
  const lines = stderr
    .split(/[\r\n]+/)
    .filter((line) => line.trim() && !/^(hint|warning):/i.test(line))
    .map((line) =>
      line
        .replace(/^(fatal|error): /, "")
        .trim()
        .replace(/\.$/, ""),
    );
  // A server's error page comes first, and must not crowd out git's own words.
  const fromServer = lines.filter((line) => line.startsWith("remote:")).slice(0, 1);
  const own = lines.filter((line) => !line.startsWith("remote:"));
  const chosen = [...fromServer, ...own].slice(0, 2).map((line) => line.slice(0, 250));
  return chosen.join("; ") || "git gave no reason";
}
