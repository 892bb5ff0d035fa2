import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { lfsPointer } from "./lfs.ts";
import { submodule, symlink } from "./repository.ts";

export const CHINESE = "这是一份中文文档，用来说明如何把仓库里的文件同步到知识库，并且保持内容一致。";
const JAPANESE = "これは日本語の文書です。リポジトリのファイルを同期する方法を説明します。";
const WESTERN = "Le café coûte 3 € — déjà “très” cher.";

const plain = `${CHINESE} 😀`;

/** Files that similar tools got wrong: `[path, as committed, its text]`. */
export const READABLE = [
  ["chinese.txt", CHINESE.repeat(100), CHINESE.repeat(100)],
  ["korean.txt", "한", "한"],
  ["emoji.txt", "😀".repeat(300), "😀".repeat(300)],
  ...["BM is a name", "MZ is a name", "GIF89a is a format", "%PDF-1.7 starts a PDF"].map((text, n) => [
    `magic-${n}.txt`,
    text,
    text,
  ]),
  ...["utf-8", "utf-16le", "utf-16be", "utf-32le"].map((name) => [
    `${name}.txt`,
    iconv.encode(plain, name, { addBOM: true }),
    plain,
  ]),
  ["declared/gbk.txt", iconv.encode(CHINESE, "gbk"), CHINESE],
  ["declared/日本 語.txt", iconv.encode(JAPANESE, "shift_jis"), JAPANESE],
  ["declared/western.txt", iconv.encode(WESTERN, "windows-1252"), WESTERN],
  ["declared/utf-8.txt", CHINESE, CHINESE],
  ...["docs/测试 文件.txt", "-rf.txt", ":(glob)*.txt", '"it\'s" $HOME #1 100%.txt', "notes..txt"].map(
    (path) => [path, "Named", "Named"],
  ),
];

/** `[path, as committed, the reason that is given]` */
export const UNREADABLE = [
  ["gbk.txt", iconv.encode(CHINESE, "gbk"), /non-UTF-8 file \(probably GB18030; set the encoding option/],
  [
    "declared/wrong.txt",
    Buffer.from("caf\xe9", "latin1"),
    /non-UTF-8 file \(not valid gbk; (?!probably ASCII)/,
  ],
  ["late-nul.txt", `${"Text\n".repeat(5000)}\0`, /binary file/],
  ["archive.txt", Buffer.from(zipSync({ "a.md": Buffer.from("A") })), /binary file/],
  ["empty.txt", "", /empty file/],
  ["blank.txt", "\ufeff \r\n\u3000", /empty file/],
  ["pointer.txt", lfsPointer("Elsewhere"), /LFS file/],
  ["inward.txt", symlink("korean.txt"), /symlink/],
  ["outward.txt", symlink("../../outside"), /symlink/],
  ["looping.txt", symlink("looping.txt"), /symlink/],
  ["vendor", submodule(), /submodule/],
];

/** All of them, with the attributes as Notepad saves them. Select the extension `txt`. */
export const AWKWARD_FILES = {
  ...Object.fromEntries([...READABLE, ...UNREADABLE]),
  ".gitattributes": "\ufeffdeclared/* encoding=GBK\r\n",
  "declared/.gitattributes": '"日本 語.txt" encoding=Shift_JIS\nwestern.txt encoding=cp1252\n',
  ".gitmodules": '[submodule "vendor"]\npath = vendor\nurl = ../dead.git\n',
};
