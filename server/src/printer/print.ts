import type { Declaration, Module } from "../model/declaration";
import { type Expression, fullName } from "../model/expression";
import { mapMembers, members } from "../model/walk";
import { type BlockSite, joinStatements, printStatements } from "./blocks";
import { type Printed, printDocstring } from "./declarations";
import { exposedLayout, expressionLayout } from "./expressions";
import { printImports } from "./imports";
import { flatText, render } from "./layout";
import { Names } from "./names";
import { suppressionsFor } from "./suppressions";

/** The configuration keys that printing reads. */
export interface Style {
  union_style: "modern" | "legacy";
  include_docstrings: boolean;
}

const DEFAULT_STYLE: Style = { union_style: "modern", include_docstrings: true };

/** A whole stub without its header, laid out so that `ruff format` leaves it alone. */
export function printModule(module: Module, style: Style = DEFAULT_STYLE): string {
  let body: Declaration[] = module.body.filter((declaration) => declaration.kind !== "import");
  let site = siteFor(module, style);
  let statements = printStatements(body, site);
  // Only printing shows which of the imports inside branches are used.
  if (members(body).some((member) => member.kind === "import")) {
    const { names } = site;
    body = mapMembers(body, (each) =>
      each.kind !== "import" || names.isNeeded(each) ? each : undefined,
    );
    site = siteFor(module, style);
    statements = printStatements(body, site);
  }
  const { names } = site;
  const imports = [...module.body.filter((each) => each.kind === "import"), ...names.added];
  const assertion =
    module.assumes &&
    render(["assert ", exposedLayout(module.assumes, { ...site.spelling, name: fullName })], 0);
  const needed = imports.filter(
    (each) => names.isNeeded(each) && !(assertion && each.name === "sys"),
  );
  const head: Printed[] = printImports(needed, 0).map((text) => ({ kind: "import", text }));
  // It goes before the other imports, which may not exist elsewhere.
  if (assertion) head.unshift({ kind: "import", text: `import sys\n\n${assertion}` });
  const doc = printDocstring(module.doc, site);
  if (doc) head.unshift({ kind: "docstring", text: doc });
  for (const [name, alias] of names.aliases) {
    statements.push({ kind: "other", text: `${alias} = ${name}` });
  }
  const text = joinStatements([...head, ...statements], 0);
  return suppressionsFor(module) + (text && `${text}\n`);
}

/**
 * One declaration, unindented and with no final line end. Names are spelled as in the stub of
 * `module`, or else by their last parts.
 */
export function printDeclaration(
  declaration: Declaration,
  module: Module = { name: "", isPackage: false, body: [] },
  style: Style = DEFAULT_STYLE,
): string {
  return joinStatements(printStatements([declaration], siteFor(module, style)), 0);
}

/** On one line. Names come without their module, unless `isQualified`; builtins always do. */
export function printExpression(expression: Expression, { isQualified = false } = {}): string {
  return flatText(
    expressionLayout(expression, {
      unionStyle: "modern",
      name: (name) =>
        (isQualified && name.module !== "builtins") || !name.name ? fullName(name) : name.name,
    }),
  );
}

function siteFor(module: Module, style: Style): BlockSite {
  const names = new Names(module);
  return {
    names,
    scope: undefined,
    depth: 0,
    hasDocstrings: style.include_docstrings,
    spelling: { name: (name) => names.spell(name), unionStyle: style.union_style },
  };
}
