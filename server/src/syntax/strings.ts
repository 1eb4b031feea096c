import { namedCharacter } from "../model/text";
import type { StringNode } from "./ast";

const ESCAPE =
  /\\(?:([0-7]{1,3})|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|N\{([A-Za-z0-9 -]+)\}|([^]))/g;

const SIMPLE_ESCAPES: Record<string, string> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** The value of one string token, prefix and quotes included. Bytes come as Latin-1. */
export function decodeString(token: string): Pick<StringNode, "flavour" | "value"> {
  const quote = token[0] === '"' || token[0] === "'" ? 0 : token.search(/["']/);
  const prefix = quote === 0 ? "" : token.slice(0, quote).toLowerCase();
  const flavour = prefix === "" ? "str" : flavourOf(prefix);
  if (flavour === "format" || flavour === "template") return { flavour, value: "" };
  const width = token.length - quote >= 6 && token[quote + 1] === token[quote] ? 3 : 1;
  let value = token.slice(quote + width, token.length - width);
  if (value.includes("\r")) value = value.replace(/\r\n?/g, "\n");
  if (prefix.includes("r") || !value.includes("\\")) return { flavour, value };
  value = value.replace(ESCAPE, (whole, octal, byte, short, long, name, other) => {
    if (other !== undefined) return SIMPLE_ESCAPES[other] ?? whole;
    if (octal || byte) return String.fromCharCode(Number.parseInt(octal ?? byte, octal ? 8 : 16));
    if (flavour === "bytes") return whole;
    if (name) return namedCharacter(name);
    const code = Number.parseInt(short ?? long, 16);
    return code > 0x10ffff ? whole : String.fromCodePoint(code);
  });
  return { flavour, value };
}

function flavourOf(prefix: string): StringNode["flavour"] {
  if (prefix.includes("f")) return "format";
  if (prefix.includes("t")) return "template";
  return prefix.includes("b") ? "bytes" : "str";
}
