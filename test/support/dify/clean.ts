// "ï", "¿" and "¾" go because Dify takes the bytes of U+FFFE in UTF-8 for three characters.
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what Dify removes
const ALWAYS_REMOVED = /[\x00-\x08\x0B\x0C\x0E-\x1F\x7Fï¿¾\uFFFE]/g;
const SPACES = /[\t\f\r \u00a0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000]{2,}/g;
const EMAIL = /[\w.+-]+@[a-z\d-]+\.[a-z\d.-]+/gi;
const LINK_OR_URL = /(\[[^\]]*\]\(https?:\/\/[^)]+\))|https?:\/\/\S+/g;

const CLEANERS = {
  remove_extra_spaces: (text) => text.replace(/\n{3,}/g, "\n\n").replace(SPACES, " "),
  remove_urls_emails: (text) => text.replace(EMAIL, "").replace(LINK_OR_URL, "$1"),
};

export function clean(text, rules) {
  let cleaned = text.replaceAll("<|", "<").replaceAll("|>", ">").replace(ALWAYS_REMOVED, "");
  for (const { id, enabled } of rules.pre_processing_rules) {
    if (enabled && CLEANERS[id]) cleaned = CLEANERS[id](cleaned);
  }
  return cleaned;
}
