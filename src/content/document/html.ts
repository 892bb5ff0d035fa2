import { fenced } from "./fence.ts";
import { type HtmlEvent, readHtml } from "./html-events.ts";

const HIDDEN = new Set(["script", "style", "template", "svg"]);
const LINES = new Set(["br", "li", "tr", "dt", "dd", "option"]);
const PARAGRAPHS = new Set(
  `address article aside blockquote body caption details div dl fieldset figcaption figure footer form
   h1 h2 h3 h4 h5 h6 header hr main nav ol p pre section summary table title ul`.split(/\s+/),
);

/** A page's text as Markdown, with its headings, lists, tables, code, links and images. */
export function htmlToMarkdown(html: string): string {
  const page = new Page();
  readHtml(html, (event) => page.take(event));
  return page.finish();
}

class Page {
  private readonly parts: string[] = [];
  /** White space and marks wait for some text, so that empty elements leave nothing behind. */
  private gap = "";
  private mark = "";
  private link?: { href: string; opened: boolean };
  private code?: string;
  private hidden?: { name: string; depth: number };
  private table?: { rows: number; cells: number; inCell: boolean };

  take(event: HtmlEvent): void {
    if (this.hidden) {
      if (event.type === "text" || event.name !== this.hidden.name) return;
      this.hidden.depth += event.type === "open" ? 1 : -1;
      if (this.hidden.depth === 0) this.hidden = undefined;
    } else if (event.type === "text") this.text(event.text);
    else if (event.type === "open") this.open(event.name, event.attributes);
    else this.close(event.name);
  }

  finish(): string {
    this.close("pre");
    return this.parts.join("");
  }

  private text(text: string): void {
    if (this.code !== undefined) {
      this.code += text;
      return;
    }
    const words = text.replace(/\s+/g, " ");
    if (words.startsWith(" ")) this.gap ||= " ";
    if (words.trim()) this.write(words.trim());
    if (words.endsWith(" ")) this.gap ||= " ";
  }

  private open(name: string, { href, src, alt = "" }: Record<string, string>): void {
    if (HIDDEN.has(name)) this.hidden = { name, depth: 1 };
    if (this.code !== undefined) {
      if (name === "br") this.code += "\n";
      return;
    }
    if (name === "tr") this.endRow();
    this.separate(name);
    if (name === "pre") this.code = "";
    else if (name === "li" && !this.table?.inCell) this.mark = "- ";
    else if (name === "title") this.mark = "# ";
    else if (/^h[1-6]$/.test(name)) this.mark = `${"#".repeat(Number(name[1]))} `;
    else if (name === "table") this.table = { rows: 0, cells: 0, inCell: false };
    else if (name === "td" || name === "th") this.startCell();
    else if (name === "img" && src) this.write(`![${alt.replace(/[\s[\]]+/g, " ")}](${asTarget(src)})`);
    else if (name === "a") {
      this.endLink();
      if (href && !/^(#|javascript:)/i.test(href)) this.link = { href, opened: false };
    }
  }

  private close(name: string): void {
    if (this.code !== undefined) {
      if (name !== "pre") return;
      this.endLink();
      this.gap = "\n\n";
      this.mark = "";
      if (this.code.trim()) this.write(fenced(this.code));
      this.gap = "\n\n";
      this.code = undefined;
    }
    if (name === "a" || name === "pre") this.endLink();
    if (name === "tr" || name === "table") this.endRow();
    if (name === "table") this.table = undefined;
    if (/^(h[1-6]|li|title)$/.test(name)) this.mark = "";
    this.separate(name);
  }

  private separate(name: string): void {
    if (!PARAGRAPHS.has(name) && !LINES.has(name)) return;
    if (this.table?.inCell && !/^h\d$/.test(name)) this.gap ||= " ";
    else if (PARAGRAPHS.has(name)) this.gap = "\n\n";
    else if (this.gap !== "\n\n") this.gap = "\n";
  }

  private startCell(): void {
    this.endLink();
    this.gap ||= " ";
    this.write("|");
    this.gap = " ";
    if (this.table) this.table = { ...this.table, cells: this.table.cells + 1, inCell: true };
  }

  private endRow(): void {
    if (!this.table?.cells) return;
    this.endLink();
    this.parts.push(this.table.rows === 0 ? ` |\n|${" --- |".repeat(this.table.cells)}` : " |");
    this.table = { rows: this.table.rows + 1, cells: 0, inCell: false };
  }

  private endLink(): void {
    if (this.link?.opened) this.parts.push(`](${asTarget(this.link.href)})`);
    this.link = undefined;
  }

  private write(text: string): void {
    const bracket = this.link && !this.link.opened ? "[" : "";
    if (this.link) this.link.opened = true;
    this.parts.push((this.parts.length > 0 ? this.gap : "") + this.mark + bracket + text);
    this.gap = "";
    this.mark = "";
  }
}

const asTarget = (url: string) =>
  url.trim().replace(/\s/g, "%20").replaceAll("(", "%28").replaceAll(")", "%29");
