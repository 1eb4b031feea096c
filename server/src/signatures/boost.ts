import { docFrom, endOfLine } from "./overloads";

export interface BoostOverload {
  /** The Python signature from its parenthesis on. Most are alike, so it is left to parse once. */
  line: string;
  doc?: string;
  /** From the `C++ signature` block. It often knows a type that the Python line calls `object`. */
  cpp?: { parameters: string[]; returns: string };
  /** A raw function takes `(*args, **kwargs)`, whatever its signature says. */
  isRaw?: boolean;
}

const CPP_BLOCK = /\n *C\+\+ signature :\n *([^\n]*)/;
const RAW = "(tuple args, dict kwds)";

/** `name` is `None` for the accessor of a property. Nothing, if the module hides its signatures. */
export function readBoost(doc: string, name: string): BoostOverload[] | undefined {
  const overloads: BoostOverload[] = [];
  // An overload's own text is indented, so every line at the margin is a signature.
  for (const source of withoutLongReprs(doc.trim(), name).split(/\n(?=\S)/)) {
    const line = source.slice(0, endOfLine(source, 0));
    const isRaw = line.startsWith(`object ${name}${RAW}`);
    if (!isRaw && !line.startsWith(`${name}(`)) return undefined;
    const rest = source.slice(line.length);
    const block = CPP_BLOCK.exec(rest);
    const cpp = readCppSignature(block?.[1] ?? "", name);
    const text = docFrom(rest.slice(0, block?.index).trimEnd());
    overloads.push({ line: line.slice(line.indexOf("(")), doc: text, cpp, isRaw });
  }
  return overloads.length > 0 ? overloads : undefined;
}

/** The text of a docstring that shows no Python signatures. */
export function boostProse(doc: string | undefined): string | undefined {
  // It is repeated for each overload.
  const paragraphs = new Set(
    doc
      ?.replace(new RegExp(CPP_BLOCK, "g"), "")
      .trim()
      .split(/\n{2,}/),
  );
  return docFrom([...paragraphs].join("\n\n"));
}

/** A default's repr goes in as it is, so a matrix spreads a signature over several lines. */
function withoutLongReprs(doc: string, name: string): string {
  if (!doc.includes("=")) return doc;
  let isOpen = false;
  let isCpp = false;
  const lines = doc.split("\n").map((line) => {
    const starts = isCpp || line.startsWith(`${name}(`);
    isOpen = (isOpen || (starts && line.includes("="))) && line !== "" && !SIGNATURE_END.test(line);
    isCpp = line.endsWith("C++ signature :");
    return isOpen ? `${line} ` : `${line}\n`;
  });
  return lines.join("").trimEnd();
}

const SIGNATURE_END = /\) -> \S+(?: :)?$|\)$/;

/** `bool Has(Clips {lvalue},std::string [,bool=False])`. */
function readCppSignature(line: string, name: string): BoostOverload["cpp"] {
  const open = line.indexOf(` ${name}(`);
  if (open < 0) return undefined;
  const list = line.slice(open + name.length + 2, line.lastIndexOf(")"));
  const parameters: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of `${list},`.matchAll(/[<(>),]/g)) {
    if (mark !== ",") depth += mark === "<" || mark === "(" ? 1 : -1;
    if (mark !== "," || depth !== 0) continue;
    parameters.push(bareType(list.slice(start, index)));
    start = index + 1;
  }
  const returns = bareType(line.slice(0, open));
  return { parameters: list === "" || list === "void" ? [] : parameters, returns };
}

function bareType(text: string): string {
  const [type = ""] = text.replace(/^[ []+/, "").split(/[={[\]]/, 1);
  return type.trim();
}
