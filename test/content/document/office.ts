// The smallest PDF, Word and Excel files that hold one sentence.
import { strToU8, zipSync } from "fflate";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;

const relations = (type, target) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="r1" Type="${RELATION}/${type}" Target="${target}"/></Relationships>`;

/** `parts` maps a name to its content type and its XML, the main part first. */
function officeFile(parts, more = {}) {
  const entries = Object.entries(parts);
  const types = entries.map(
    ([name, [type]]) =>
      `<Override PartName="/${name}" ContentType="application/vnd.openxmlformats-officedocument.${type}+xml"/>`,
  );
  const files = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${types.join("")}</Types>`,
    "_rels/.rels": relations("officeDocument", entries[0][0]),
    ...Object.fromEntries(entries.map(([name, [, xml]]) => [name, xml])),
    ...more,
  };
  const bytes = Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { mtime: "2020-01-02" }));
}

export const docx = (sentence) =>
  officeFile({
    "word/document.xml": [
      "wordprocessingml.document.main",
      `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main"><w:body><w:p><w:r><w:t>${sentence}</w:t></w:r></w:p></w:body></w:document>`,
    ],
  });

export function xlsx(sentence) {
  const main = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
  const rows = ["Fact", sentence].map(
    (text, n) => `<row r="${n + 1}"><c r="A${n + 1}" t="inlineStr"><is><t>${text}</t></is></c></row>`,
  );
  return officeFile(
    {
      "xl/workbook.xml": [
        "spreadsheetml.sheet.main",
        `<workbook ${main} xmlns:r="${RELATION}"><sheets><sheet name="Facts" sheetId="1" r:id="r1"/></sheets></workbook>`,
      ],
      "xl/sheet.xml": [
        "spreadsheetml.worksheet",
        `<worksheet ${main}><sheetData>${rows.join("")}</sheetData></worksheet>`,
      ],
    },
    { "xl/_rels/workbook.xml.rels": relations("worksheet", "sheet.xml") },
  );
}

export function pdf(sentence) {
  const stream = `BT /F 12 Tf 20 100 Td (${sentence}) Tj ET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 200] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>",
    `<< /Length ${stream.length} >>\nstream\n${stream}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
  ];
  let body = "%PDF-1.4\n";
  let index = "xref\n0 6\n0000000000 65535 f \n";
  for (const [n, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${n + 1} 0 obj\n${object}\nendobj\n`;
  }
  return Buffer.from(`${body}${index}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`);
}
