import { Tokenizer } from "htmlparser2";

export type HtmlEvent =
  | { type: "text"; text: string }
  | { type: "open"; name: string; attributes: Record<string, string> }
  | { type: "close"; name: string };

/** Reports tags and text as they are written. The library's parser is quadratic in unclosed tags. */
export function readHtml(html: string, take: (event: HtmlEvent) => void): void {
  const nameAt = (start: number, end: number) => html.slice(start, end).toLowerCase();
  const ignore = () => {};
  let tag = { name: "", attributes: {} as Record<string, string> };
  let attribute = { name: "", value: "" };
  const tokenizer = new Tokenizer(
    { decodeEntities: true },
    {
      ontext: (start, end) => take({ type: "text", text: html.slice(start, end) }),
      ontextentity: (point) => take({ type: "text", text: String.fromCodePoint(point) }),
      onopentagname(start, end) {
        tag = { name: nameAt(start, end), attributes: {} };
      },
      onattribname(start, end) {
        attribute = { name: nameAt(start, end), value: "" };
      },
      onattribdata(start, end) {
        attribute.value += html.slice(start, end);
      },
      onattribentity(point) {
        attribute.value += String.fromCodePoint(point);
      },
      onattribend() {
        tag.attributes[attribute.name] = attribute.value;
      },
      onopentagend: () => take({ type: "open", ...tag }),
      onselfclosingtag() {
        take({ type: "open", ...tag });
        take({ type: "close", name: tag.name });
      },
      onclosetag: (start, end) => take({ type: "close", name: nameAt(start, end) }),
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}
