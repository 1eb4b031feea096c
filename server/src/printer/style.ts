/** The configuration keys that printing reads, and what it must know of the project. */
export interface Style {
  union_style: "modern" | "legacy";
  include_docstrings: boolean;
  line_length?: number;
  /** The oldest Python that the stub serves, such as `3.10`. */
  target_version?: string;
  /** The project's own top-level modules, whose imports have their own section. */
  firstParty?: ReadonlySet<string>;
}

export const DEFAULT_STYLE: Style = { union_style: "modern", include_docstrings: true };

export const DEFAULT_LINE_LENGTH = 88;

/** The minor version that is taken for the oldest when a project names none, as ruff does. */
export const ASSUMED_TARGET = 11;

export const targetOf = ({ target_version }: Partial<Style>): number | undefined =>
  target_version ? Number(target_version.slice("3.".length)) : undefined;
