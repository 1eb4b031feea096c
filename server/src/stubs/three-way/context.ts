import { USUAL_WIDTH } from "../rewriting";

/** What the stub says, what the source gives now, and what it gave before, where that is known. */
export interface Sides<Side> {
  mine: Side;
  theirs: Side;
  base?: Side;
}

/** How a stub's author writes. What arrives follows it. */
export interface Style {
  width: number;
  /** One level of indentation. */
  step: string;
  hasDocstrings: boolean;
  /** Every default is `...`. */
  hidesDefaults: boolean;
  /** `Optional[A]`, and not `A | None`. */
  hasLegacyUnions: boolean;
  /** The package's own modules are imported by their full names. */
  hasAbsoluteImports: boolean;
  /** `_typeshed` and `typing_extensions` are imported among the standard library, as in typeshed. */
  sortsTypingAsStandard: boolean;
}

export const USUAL_STYLE: Style = {
  width: USUAL_WIDTH,
  step: "    ",
  hasDocstrings: true,
  hidesDefaults: false,
  hasLegacyUnions: false,
  hasAbsoluteImports: false,
  sortsTypingAsStandard: false,
};

/** What the merge of one declaration needs of the stub around it, and what it tells. */
export interface MergeContext {
  style: Style;
  isInClass: boolean;
  /** Brings the names in some code of the source into the stub. False, and nothing, if it cannot. */
  adopt(code: string): boolean;
  /** The type that also takes `None`. */
  optional(annotation: string): string;
  /** The annotation that a parameter, `return` or `type` is to have. */
  retype(sides: Sides<string | undefined>, part: string): string | undefined;
  /** Hears of each way in which calls differ, as words that follow "in the source". */
  differs(words: string): void;
  /** Hears of what only a person can settle. */
  ask(message: string): void;
}
