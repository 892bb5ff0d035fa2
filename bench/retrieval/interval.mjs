import { pick } from "./seeded.mjs";

const RESAMPLES = 2000;

/**
 * The 95% interval of the share by which `after` has fewer misses than `before`, from a seeded bootstrap.
 * It draws pages and not queries, since those of one page tend to miss together.
 * There is none if a draw can leave `before` with no miss at all.
 */
export function intervalOf(queries, before, after) {
  const count = (misses, path) => misses.filter((miss) => miss.path === path).length;
  const paths = [...new Set(queries.map(({ path }) => path))];
  const pages = paths.map((path) => ({ before: count(before, path), after: count(after, path) }));
  const shares = Array.from({ length: RESAMPLES }, (_, round) => {
    const drawn = pages.map((_, draw) => pick(pages, `${round} ${draw}`));
    const total = (side) => drawn.reduce((sum, page) => sum + page[side], 0);
    return 1 - total("after") / total("before");
  });
  if (!shares.every(Number.isFinite)) return undefined;
  shares.sort((a, b) => a - b);
  return [0.025, 0.975].map((rank) => shares[Math.floor(rank * RESAMPLES)]);
}
