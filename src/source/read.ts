import { LIMITS } from "../common/limits.ts";
import type { Skip } from "../content/skips.ts";
import type { GitClient } from "../git/client.ts";
import { type LfsPointer, parseLfsPointer } from "../git/lfs-pointer.ts";
import type { SourceFile } from "./list.ts";

/** A skip is final for that content. After an error, reading is worth trying again. */
export type Reading = { file: SourceFile } & ({ bytes: Buffer } | { skip: Skip } | { error: string });

/** The batch API's customary page. */
const LFS_BATCH = 100;

const tooLarge = (size: number): Skip => ({ reason: "large", detail: `${size} bytes` });

/**
 * One reading for each file, in order, with LFS pointers replaced by their content.
 * Only the file at hand is in memory.
 */
export async function* readFiles(
  git: GitClient,
  files: SourceFile[],
  maxBytes: (file: SourceFile) => number = () => LIMITS.textFileBytes,
): AsyncGenerator<Reading, void> {
  // Pointers come in runs, and a run shares one request to the LFS server.
  let run: { file: SourceFile; pointer: LfsPointer }[] = [];
  async function* flush(): AsyncGenerator<Reading, void> {
    const pending = run;
    run = [];
    const read = await (await git.head()).store.openLfs(pending.map(({ pointer }) => pointer));
    for (const { file, pointer } of pending) {
      const result = await read(pointer);
      yield "unavailable" in result
        ? { file, skip: { reason: "lfs", detail: result.unavailable } }
        : { file, ...result };
    }
  }

  for await (const reading of readCommitted(git, files, maxBytes)) {
    const { file } = reading;
    const pointer = "bytes" in reading ? parseLfsPointer(reading.bytes) : undefined;
    const wanted = pointer !== undefined && pointer.size <= maxBytes(file);
    if (wanted) run.push({ file, pointer });
    if (run.length >= (wanted ? LFS_BATCH : 1)) yield* flush();
    if (!wanted) yield pointer ? { file, skip: tooLarge(pointer.size) } : reading;
  }
  if (run.length > 0) yield* flush();
}

async function* readCommitted(
  git: GitClient,
  files: SourceFile[],
  maxBytes: (file: SourceFile) => number,
): AsyncGenerator<Reading, void> {
  const blobs = git.readBlobs(
    files.filter(({ skip }) => !skip).map((file) => ({ blob: file.blob, maxBytes: maxBytes(file) })),
  );
  try {
    for (const file of files) {
      const result = file.skip ? { skip: file.skip } : (await blobs.next()).value;
      if (!result) throw new Error(`git gave no result for ${file.path}`);
      yield "oversize" in result ? { file, skip: tooLarge(result.oversize) } : { file, ...result };
    }
  } finally {
    await blobs.return();
  }
}
