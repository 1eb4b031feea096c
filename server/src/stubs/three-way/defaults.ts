/** Whether a default may stand beside a type, told from their text alone. In doubt it may not. */
import { tokenize } from "../../syntax/tokens";
import { canonical } from "../canonical";
import { splitAt } from "../logical-lines";

const TAKES_ANYTHING = /^(?:\w+\.)?(?:Any|Incomplete|object|Unused)$/;
const WIDER: Record<string, string[]> = {
  bool: ["bool", "int", "float"],
  int: ["int", "float", "complex"],
  float: ["float", "complex"],
};

export const admitsNone = (annotation: string | undefined): boolean => admits(annotation, "None");

export function admits(annotation: string | undefined, value: string): boolean {
  if (annotation === undefined || value === "...") return true;
  const type = typeOfLiteral(value);
  return membersOf(annotation).some((member) => {
    const listed = /^(?:\w+\.)?Literal\[(.*)\]$/s.exec(member)?.[1];
    if (listed) return splitOutside(listed, ",").some((each) => isSameValue(each, value));
    return TAKES_ANYTHING.test(member) || (WIDER[type] ?? [type]).includes(member);
  });
}

/** Whether two types plainly share a member. */
export function overlaps(left: string, right: string): boolean {
  const [own, other] = [membersOf(left), membersOf(right)];
  return (
    [...own, ...other].some((each) => TAKES_ANYTHING.test(each)) ||
    own.some((each) => other.includes(each))
  );
}

/** No value is of two of these groups. */
const UNRELATED = [["bool", "int", "float", "complex"], ["str"], ["bytes"], ["None"]];

/** Whether plainly no value has both types. */
export function areUnrelated(left: string, right: string): boolean {
  const [own, other] = [left, right].map((type) =>
    membersOf(type).map((member) => UNRELATED.findIndex((group) => group.includes(member))),
  ) as [number[], number[]];
  return ![...own, ...other].includes(-1) && !own.some((group) => other.includes(group));
}

/** Empty for what is no simple literal. */
export function typeOfLiteral(value: string): string {
  if (value === "None") return value;
  if (value === "True" || value === "False") return "bool";
  if (/^[-+]?(?:0[xob][\da-f_]+|[\d_]+)$/i.test(value)) return "int";
  if (/^[-+]?(?=\.?\d)[\d_]*\.?[\d_]*(?:e[-+]?\d+)?$/i.test(value)) return "float";
  const [only, more] = tokenize(value);
  if (only?.kind !== "string" || more) return "";
  return /^r?b/i.test(value) ? "bytes" : "str";
}

/** `0o777` is `511`, and quotes do not count. */
export function isSameValue(left: string | undefined, right: string | undefined): boolean {
  if (left === right || left === undefined || right === undefined) return left === right;
  const [first, second] = [left, right].map((text) => Number(text.replaceAll("_", "")));
  return first === second || canonical(`(${left},)`) === canonical(`(${right},)`);
}

const DOTTED_NAME = /[\p{XID_Start}_][\p{XID_Continue}.]*/gu;

/** Whether two types differ only in layout and in how names are imported, as `Base` and `base.Base` do. */
export function namesTheSame(left: string, right: string): boolean {
  const form = (code: string): string => canonical(`C[${code.replace(DOTTED_NAME, "N")}]`);
  const [own, other] = [left.match(DOTTED_NAME) ?? [], right.match(DOTTED_NAME) ?? []];
  const endsIn = (long = "", short = ""): boolean => `.${long}`.endsWith(`.${short}`);
  return (
    form(left) === form(right) &&
    own.every((name, at) => endsIn(name, other[at]) || endsIn(other[at], name))
  );
}

function membersOf(annotation: string): string[] {
  return splitOutside(annotation, "|").flatMap((member) => {
    const [, quoted] = /^["'](.*)["']$/s.exec(member) ?? /^\((.*)\)$/s.exec(member) ?? [];
    if (quoted) return membersOf(quoted);
    const [, form, inner = ""] = /^(?:\w+\.)?(Optional|Union)\[(.*)\]$/s.exec(member) ?? [];
    if (!form) return member;
    return [...splitOutside(inner, ",").flatMap(membersOf), ...(form === "Union" ? [] : ["None"])];
  });
}

function splitOutside(text: string, mark: string): string[] {
  const code = tokenize(text).filter(({ kind }) => kind !== "newline" && kind !== "comment");
  return splitAt(code, mark).map((part) => text.slice(part[0]?.start, part.at(-1)?.end));
}
