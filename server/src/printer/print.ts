import type { Declaration, Module } from "../model/declaration";
import { type Expression, fullName } from "../model/expression";
import { firstPart } from "../model/names";
import { mapMembers, members } from "../model/walk";
import { contextFor, joinStatements, printStatements } from "./blocks";
import { withConventions } from "./conventions";
import { noqa } from "./conventions/waivers";
import { type Printed, printDocstring, withIgnore } from "./declarations";
import { exposedLayout, expressionLayout } from "./expressions";
import { printImports } from "./imports";
import { flatText, render } from "./layout";
import { Names } from "./names";
import { DEFAULT_STYLE, type Style } from "./style";
import { suppressionsFor } from "./suppressions";

/** A whole stub without its header, written so that ruff's formatter and the linters leave it alone. */
export function printModule(written: Module, given: Style = DEFAULT_STYLE): string {
  const own = members(written.body).flatMap((each) =>
    each.kind === "import" && each.isFirstParty ? firstPart(each.module) : [],
  );
  const style = { ...given, firstParty: new Set(own) };
  const module = withConventions(written, style);
  let body: Declaration[] = module.body.filter((declaration) => declaration.kind !== "import");
  let context = contextFor(new Names(module), style);
  let statements = printStatements(body, context);
  // Only printing shows which of the imports inside branches are used.
  if (members(body).some((member) => member.kind === "import")) {
    const { names } = context;
    body = mapMembers(body, (each) =>
      each.kind !== "import" || names.isNeeded(each) ? each : undefined,
    );
    context = contextFor(new Names(module), style);
    statements = printStatements(body, context);
  }
  const { names } = context;
  const guarded = names.guardedImports();
  statements.unshift(...printStatements(guarded, context));
  const inBranches = new Set(members(guarded));
  const imports = [
    ...module.body.filter((each) => each.kind === "import"),
    ...names.added.filter((each) => !inBranches.has(each)),
  ];
  const assertion =
    module.assumes &&
    render(
      ["assert ", exposedLayout(module.assumes, { ...context.spelling, name: fullName })],
      context,
    );
  const needed = imports.filter(
    (each) => names.isNeeded(each) && !(assertion && each.name === "sys"),
  );
  const head: Printed[] = printImports(needed, 0, style).map((text) => ({ kind: "import", text }));
  // It goes before the other imports, which may not exist elsewhere.
  if (assertion) {
    const waiver = assertion.includes('"') ? noqa(["Y020"]) : undefined;
    head.unshift({ kind: "import", text: `import sys\n\n${withIgnore(assertion, waiver)}` });
  }
  const doc = printDocstring(module.doc, context);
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
  return joinStatements(printStatements([declaration], contextFor(new Names(module), style)), 0);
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
