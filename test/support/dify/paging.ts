const MAX_PAGE = 100;

function whole(text, fallback) {
  return /^-?\d+$/.test(text ?? "") ? Number(text) : fallback;
}

/** One page of `items`, which are kept oldest first. */
export function pageOf(items, query, view, { newestFirst = true } = {}) {
  const page = whole(query.page, 1);
  const limit = whole(query.limit, 20);
  const size = limit < 1 ? 20 : Math.min(limit, MAX_PAGE);
  const skipped = (Math.max(page, 1) - 1) * size;
  const end = Math.max(items.length - skipped, 0);
  const shown = newestFirst
    ? items.slice(Math.max(end - size, 0), end).reverse()
    : items.slice(skipped, skipped + size);
  // Compared with the limit that was asked for, so a limit over 100 never has more.
  return { data: shown.map(view), has_more: shown.length === limit, limit, total: items.length, page };
}

/** SQL's `LIKE '%keyword%'`: unless Dify escapes them, `%`, `_` and `\` in a keyword are special. */
export function like(keyword, { escaped = false, ignoreCase = false } = {}) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const wildcards = { "%": ".*", _: "." };
  const source = escaped
    ? literal(keyword)
    : keyword.replace(/\\(.)|./gsu, (match, quoted) => wildcards[match] ?? literal(quoted ?? match));
  return new RegExp(source, ignoreCase ? "isu" : "su");
}
