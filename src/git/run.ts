import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { atExit } from "../common/at-exit.ts";
import { codeOf, DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { formatSize } from "../common/words.ts";

export interface GitCall {
  env: NodeJS.ProcessEnv;
  input?: string;
  signal?: AbortSignal;
  timeoutSeconds?: number;
}

/** git ended with a failure. `failures.ts` turns this into words for the user. */
export class GitExit extends Error {
  readonly status: number | null;

  constructor(status: number | null, stderr: string) {
    super(stderr);
    this.status = status;
  }
}

interface RunningGit {
  stdout: ChildProcessWithoutNullStreams["stdout"];
  /** Resolves with the failure, if any, once git has ended. */
  ended: Promise<Error | undefined>;
  stop(reason?: Error): void;
}

const STDERR_KEPT = 8192;
/** A longer timer would fire at once. */
const LONGEST_TIMER_SECONDS = 2_000_000;
const HAS_PROCESS_GROUPS = process.platform !== "win32";

/**
 * The one place that starts git. It gets a session of its own, so that neither it nor ssh
 * can reach a terminal to prompt at, and so that stopping it stops its children too.
 */
export function startGit(args: string[], { env, input, signal }: GitCall): RunningGit {
  signal?.throwIfAborted();
  const child = spawn("git", args, { env, detached: HAS_PROCESS_GROUPS, windowsHide: true });
  let failure: Error | undefined;
  let stderr = "";
  let running = true;

  const stop = (reason?: Error) => {
    failure ??= reason;
    child.stdout.destroy();
    if (!running || !child.pid) return;
    try {
      process.kill(HAS_PROCESS_GROUPS ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It ended by itself a moment ago.
    }
  };
  const abort = () => stop(signal?.reason);
  const withdraw = atExit(stop);
  signal?.addEventListener("abort", abort);

  child.on("error", (error) => {
    failure ??= codeOf(error) === "ENOENT" ? gitIsMissing() : error;
  });
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-STDERR_KEPT);
  });
  // git may end without reading all of its input. Its exit status tells why.
  child.stdin.on("error", () => {}).end(input);

  const ended = new Promise<Error | undefined>((resolve) => {
    child.on("close", (status) => {
      running = false;
      withdraw();
      signal?.removeEventListener("abort", abort);
      resolve(failure ?? (status === 0 ? undefined : new GitExit(status, stderr)));
    });
  });
  return { stdout: child.stdout, ended, stop };
}

/** Runs git to its end, within the limits on time and output, and returns what it printed. */
export async function runGit(args: string[], call: GitCall): Promise<Buffer> {
  const git = startGit(args, call);
  const seconds = call.timeoutSeconds ?? allowedSeconds();
  const timer = setTimeout(() => git.stop(tookTooLong(seconds)), seconds * 1000);
  const chunks: Buffer[] = [];
  let size = 0;
  git.stdout.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.gitOutputBytes) git.stop(saidTooMuch());
  });
  const failure = await git.ended;
  clearTimeout(timer);
  if (failure) throw failure;
  return Buffer.concat(chunks);
}

function allowedSeconds(): number {
  const wanted = Number(process.env.DIFY_GIT_TIMEOUT);
  return wanted > 0 ? Math.min(wanted, LONGEST_TIMER_SECONDS) : LIMITS.gitSeconds;
}

/** For commands that answer a question with their exit status. */
export async function succeeds(command: Promise<unknown>): Promise<boolean> {
  try {
    await command;
    return true;
  } catch (error) {
    if (error instanceof GitExit) return false;
    throw error;
  }
}

const gitIsMissing = () =>
  new DifyGitError("MissingProgram", "git is not installed, or not on PATH. Install git 2.32 or later.");

const tookTooLong = (seconds: number) =>
  new DifyGitError(
    "NetworkError",
    `Network error: git did not finish within ${seconds} s. ` +
      "Check the connection, narrow the selection, or raise DIFY_GIT_TIMEOUT.",
  );

const saidTooMuch = () =>
  new DifyGitError(
    "LimitExceeded",
    `The repository is too large: its listing is over ${formatSize(LIMITS.gitOutputBytes)}. ` +
      "Move the files to import into a smaller repository.",
  );
