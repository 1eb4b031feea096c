import { joinDotted } from "../../model/names";

/** One signature line of a directive in Sphinx's Python domain. */
export interface Documented {
  /** The current module, or empty when the file names none. */
  module: string;
  /** Dotted path inside the module. A class's signature is that of its constructor. */
  path: string;
  /** From the opening parenthesis on, without reST's escapes. */
  signature: string;
  file: string;
  line: number;
}

const DIRECTIVE = /^\.\.[ \t]+(?:py:)?([\w:-]+?)::(?:[ \t]+|$)/;
const CLASSES = new Set(["class", "exception"]);
const CALLABLES =
  /^(?:(?:coroutine|awaitable)?function|(?:class|static|abstract|coroutine|awaitable)?method)$/;
/** Directives whose content is an example, not reST. */
const LITERALS = /^(?:code|code-block|sourcecode|parsed-literal|doctest|testcode|testoutput|raw)$/;

/** Every signature in one `.rst` file. */
export function readDirectives(text: string, file: string): Documented[] {
  const lines = text.split(/\r\n?|\n/).map(measured);
  const found: Documented[] = [];
  const owners: { margin: number; module: string; path: string }[] = [];
  let current = "";
  /** Lines indented further than this are a literal block or a comment. */
  let skipped = Number.POSITIVE_INFINITY;
  for (let at = 0; at < lines.length; at++) {
    const { margin, content } = lines[at] as Line;
    if (content === "" || margin > skipped) continue;
    while (margin <= (owners.at(-1)?.margin ?? -1)) owners.pop();
    const [opening = "", kind = ""] = DIRECTIVE.exec(content) ?? [];
    const isLiteral = kind
      ? LITERALS.test(kind)
      : /^\.\.(?: |$)/.test(content) || content.endsWith("::");
    skipped = isLiteral ? margin : Number.POSITIVE_INFINITY;
    const argument = content.slice(opening.length);
    if (kind === "module" || kind === "currentmodule")
      current = argument === "None" ? "" : argument;
    if (!CLASSES.has(kind) && !CALLABLES.test(kind)) continue;

    const head = readHead(lines, at, argument);
    const owner = owners.at(-1);
    const module = head.module ?? owner?.module ?? current;
    for (const [index, { written, line }] of head.signatures.entries()) {
      const name = /^[\p{XID_Continue}.]+/u.exec(written)?.[0];
      if (!name) continue;
      const path =
        !owner || name.startsWith(`${owner.path}.`) ? name : joinDotted(owner.path, name);
      const signature = written.slice(name.length).trimStart();
      if (signature) found.push({ module, path, signature, file, line });
      if (index === 0 && CLASSES.has(kind)) owners.push({ margin, module, path });
    }
    at = head.last;
  }
  return found;
}

interface Line {
  margin: number;
  content: string;
}

function measured(line: string): Line {
  const content = line.trim();
  const indent = line.slice(0, line.length - line.trimStart().length);
  let margin = 0;
  for (const space of indent) margin += space === "\t" ? 8 - (margin % 8) : 1;
  return { margin, content };
}

interface Head {
  signatures: { written: string; line: number }[];
  /** From a `:module:` option. */
  module?: string;
  last: number;
}

/** A directive's signatures and options, which end at the first blank line. */
function readHead(lines: readonly Line[], first: number, argument: string): Head {
  const head: Head = { signatures: [], last: first };
  const { margin } = lines[first] as Line;
  let depth = 0;
  let isContinued = false;
  let isInOptions = false;
  for (
    let at = first;
    at === first || (lines[at]?.content && (lines[at]?.margin ?? 0) > margin);
    at++
  ) {
    const content = at === first ? argument : (lines[at] as Line).content;
    head.last = at;
    isInOptions ||= /^:[\w-]+:/.test(content);
    if (content.startsWith(":module:")) head.module = content.slice(":module:".length).trim();
    if (isInOptions || content === "") continue;
    const written = content.replace(/\\([^\w]|_|$)/g, "$1");
    const open = head.signatures.at(-1);
    if (open && (isContinued || depth > 0)) open.written += ` ${written}`;
    else head.signatures.push({ written, line: at });
    const brackets = written.replace(/"[^"]*"|'[^']*'|[^()"']+/g, "");
    depth = Math.max(depth + brackets.split("(").length - brackets.split(")").length, 0);
    isContinued = content.endsWith("\\");
  }
  return head;
}
