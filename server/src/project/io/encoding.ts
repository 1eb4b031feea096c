import { isUtf8 } from "node:buffer";
import type * as Iconv from "iconv-lite";
import { Failure, pointRange } from "../../model/finding";

/** A file's text, and what is needed to write it back as it was stored. */
export interface Decoded {
  /** Without a byte-order mark, and with its own line ends. */
  text: string;
  encoding: string;
  hasBom: boolean;
}

const BYTE_ORDER_MARKS: [mark: number[], encoding: string][] = [
  [[0xef, 0xbb, 0xbf], "utf-8"],
  [[0xff, 0xfe, 0, 0], "utf-32le"],
  [[0, 0, 0xfe, 0xff], "utf-32be"],
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
];

const CODING_LINE =
  /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?(?<!c_string_en)coding[:=][ \t]*([-\w.]+)/;

/** Python's names that iconv-lite spells otherwise. */
const PYTHON_ALIASES: [RegExp, string][] = [
  [/^(utf-?8|u8|utf$|cp65001)(-.*)?$/, "utf-8"],
  [/^(latin-?1|iso-8859-1|iso-latin-1)-.*$|^(latin|l1|8859|iso8859)$/, "latin1"],
  [/^mac-(roman|cyrillic|greek|iceland|turkish|croatian|romanian)$/, "mac$1"],
  [/^mac-(latin2|centeuro)$/, "maccenteuro"],
  [/^(s-jis|shift-?jis.*)$/, "shiftjis"],
  [/^(ujis|u-jis|euc-?jis.*)$/, "eucjp"],
  [/^uhc$/, "cp949"],
  [/^(646|us)$/, "ascii"],
];

/** Follows a byte-order mark, then a `coding:` line, as Python does. Anything else must be UTF-8. */
export function decode(bytes: Buffer, file: string): Decoded {
  const marked = BYTE_ORDER_MARKS.find(([mark]) => mark.every((byte, at) => bytes[at] === byte));
  const body = marked ? bytes.subarray(marked[0].length) : bytes;
  const encoding = marked?.[1] ?? declaredEncoding(body);
  if (encoding === "utf-8" && !isUtf8(body)) throw undecodable(body.toString(), "UTF-8", file);
  if (encoding !== "utf-8" && !iconv().encodingExists(encoding)) {
    const message = `the encoding \`${encoding}\` is not supported. Save the file as UTF-8.`;
    throw new Failure("bad-encoding", message, file, pointRange(0));
  }
  const text = encoding === "utf-8" ? body.toString() : iconv().decode(body, encoding);
  if (!encoding.startsWith("utf-") && text.includes("\ufffd"))
    throw undecodable(text, encoding, file);
  if (text.includes("\0")) {
    const message = "holds a null byte: it is binary, or UTF-16 with no mark. Save it as UTF-8.";
    throw new Failure("bad-encoding", message, file, pointRange(lineOf(text, "\0")));
  }
  return { text, encoding, hasBom: marked !== undefined };
}

/** Throws a `Failure` when the encoding cannot hold the text. */
export function encode({ text, encoding, hasBom }: Decoded, file: string): Buffer {
  if (encoding === "utf-8") return Buffer.from(hasBom ? `\ufeff${text}` : text);
  const bytes = iconv().encode(text, encoding, { addBOM: hasBom });
  if (iconv().decode(bytes, encoding) === text) return bytes;
  const message = `the new text does not fit the file's encoding, ${encoding}. Save it as UTF-8.`;
  throw new Failure("bad-encoding", message, file);
}

function declaredEncoding(bytes: Buffer): string {
  const declared = CODING_LINE.exec(bytes.toString("latin1", 0, 1024))?.[1];
  if (!declared) return "utf-8";
  const name = declared.toLowerCase().replaceAll("_", "-");
  const alias = PYTHON_ALIASES.find(([pattern]) => pattern.test(name));
  return alias ? name.replace(...alias) : name;
}

function undecodable(text: string, encoding: string, file: string): Failure {
  const other = /\.(py[ix]?|px[di])$/.test(file)
    ? ", or name its encoding in a `# coding:` line"
    : "";
  const message = `this line is not valid ${encoding}. Save the file as UTF-8${other}.`;
  return new Failure("bad-encoding", message, file, pointRange(lineOf(text, "\ufffd")));
}

function lineOf(text: string, character: string): number {
  return text.slice(0, text.indexOf(character)).split(/\r\n?|\n/).length - 1;
}

/** Its tables are large and rarely needed, so it is loaded on first use. */
const iconv = (): typeof Iconv => require("iconv-lite");
