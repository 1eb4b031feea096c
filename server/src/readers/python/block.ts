import type { Declaration } from "../../model/declaration";
import { mapMembers } from "../../model/walk";
import type { Attributes } from "./attributes";
import type { Block, Item } from "./bindings";
import { readClass } from "./classes";
import { withSpecifier } from "./fields";
import { readFunction } from "./functions";
import { placeOf, type Scope, withTypeParameters } from "./scope";
import { readType, readTypeParameters } from "./types";
import { readVariable } from "./variables";

/** `attributes` gathers what the methods of a class assign to `self`. */
export function readBlock(block: Block, scope: Scope, attributes?: Attributes): Declaration[] {
  const declarations: Declaration[] = [];
  for (const item of block.items) {
    let read = readItem(item, scope, attributes);
    if ("isDeleted" in item) read = mapMembers(read, (each) => ({ ...each, isHidden: true }));
    if ("isOneOfSeveral" in item)
      read = mapMembers(read, (each) => ({ ...each, isOneOfSeveral: true }));
    for (const declaration of read) declarations.push(declaration);
  }
  return declarations;
}

function readItem(item: Item, scope: Scope, attributes?: Attributes): Declaration[] {
  switch (item.kind) {
    case "exports":
      return [item];
    case "star":
      return [item.star];
    case "import":
      return scope.owner ? [{ kind: "variable", name: item.name }] : item.imports;
    case "function":
      return readFunction(item, scope, attributes);
    case "class":
      return [readClass(item.statement, scope, readBlock)];
    case "variable":
      return readVariable(item, scope).map((each) => withSpecifier(each, item, scope));
    case "alias": {
      const { name, typeParameters, value } = item.statement;
      const inner = withTypeParameters(scope, typeParameters);
      return [
        {
          kind: "alias",
          name: name.id,
          form: "statement",
          typeParameters: readTypeParameters(typeParameters, inner),
          target: readType(value, inner),
          doc: item.doc,
          place: placeOf(name, scope.file),
        },
      ];
    }
    case "branch": {
      const arms = item.arms.map(({ condition, block }) => ({
        condition,
        body: readBlock(block, scope, attributes),
      }));
      return [{ kind: "branch", arms }];
    }
  }
}
