/** Classes whose variables are fields or an enum's members, which no other code adds to. */
import type { Entry } from "../outline";
import type { Sheet } from "./sheet";

const ENUM = /^\s*class .*(?:Enum|Flag)\b[,)]/m;
/** Their fields make the constructor, in order. */
const ORDERED = /^\s*@(?:[\w.]*\bdataclass|attrs?\.\w+)\b|^\s*class .*\bNamedTuple\b/m;

export const isRecord = ({ text }: Entry): boolean =>
  ENUM.test(text) || ORDERED.test(text) || /\bTypedDict\b/.test(text);

export function isEnumMember(owner: Entry, { kind, text }: Entry): boolean {
  return kind === "variable" && ENUM.test(owner.text) && /^\s*\w+\s*=/m.test(text);
}

/** In the order of the constructor. Empty for any other class. */
export function fieldsOf(sheet: Sheet, owner: Entry): string[] {
  const isField = ({ kind, text }: Entry): boolean =>
    kind === "variable" && /^\s*\w+\s*:(?!\s*(?:\w+\.)?ClassVar\b)/m.test(text);
  const members = ORDERED.test(owner.text) ? [...sheet.members(owner)] : [];
  return members.flatMap(([name, entries]) => (entries.every(isField) ? name : []));
}
