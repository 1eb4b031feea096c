import type { Loader } from "./rust/loader";
import { append, type Item } from "./rust/scope";
import { headOf, rustType } from "./rust/type";
import { expand, type Typed } from "./types";

/** Finds the `impl` blocks of a type, wherever in its crate they are. */
export class Impls {
  private readonly byOwner = new Map<Item, Item[]>();
  private readonly indexed = new Set<Item>();

  constructor(readonly loader: Loader) {}

  of(owner: Item): readonly Item[] {
    const { impls } = owner.scope.crate;
    // Entering a function's body can add to the end of the list.
    const firstNew = impls.findLastIndex((impl) => this.indexed.has(impl)) + 1;
    for (const impl of impls.slice(firstNew)) {
      this.indexed.add(impl);
      const { item } = expand(selfOf(impl));
      if (item) append(this.byOwner, item, impl);
    }
    return this.byOwner.get(owner) ?? [];
  }

  member(owner: Item, name: string, trait?: string): Item | undefined {
    return this.of(owner)
      .filter(
        (impl) => !trait || (impl.node.child("for") && headOf(rustType(traitOf(impl))) === trait),
      )
      .flatMap((impl) => this.loader.membersOf(impl))
      .find((member) => member.name === name);
  }
}

/** The type that an `impl` block is for. */
export function selfOf({ node, scope }: Item): Typed {
  return { type: rustType(node.after("for") ?? traitOf({ node })), scope };
}

/** How types are read in an item, where `Self` is the type of the `impl` block around it. */
export function typedIn(item: Item, type: Typed["type"]): Typed {
  const bound = item.owner && new Map([["Self", selfOf(item.owner)]]);
  return { type, scope: item.scope, bound };
}

function traitOf({ node }: Pick<Item, "node">): Item["node"] | undefined {
  return node.after("type_parameters") ?? node.after("impl");
}
