import { LIMITS } from "../../model/limits";
import type { Loader } from "./rust/loader";
import type { Crate, Item } from "./rust/scope";
import { headOf, implementedType, rustType, spellType, typeParameters } from "./rust/type";
import { expand, type Typed } from "./types";

/** Finds the `impl` blocks of a type, wherever in its crate they are. */
export class Impls {
  private readonly known = new Map<Item, Item[]>();
  private readonly owners = new Map<Item, Item | undefined>();

  constructor(readonly loader: Loader) {}

  /** Following a name may load other crates, so only `#[pymethods]` is sought under other names. */
  of(owner: Item): readonly Item[] {
    const found =
      this.known.get(owner) ??
      owner.scope.crate.impls.filter((impl) => {
        const isCandidate = impl.attributes.has("pymethods") || impl.name === owner.name;
        if (isCandidate && !this.owners.has(impl)) this.owners.set(impl, expand(selfOf(impl)).item);
        return isCandidate && this.owners.get(impl) === owner;
      });
    this.known.set(owner, found);
    return found;
  }

  /** A method that one of the crate's traits adds to a Python module. */
  extensionMethod({ impls }: Crate, name: string): Item | undefined {
    return impls
      .filter((impl) => /\bPyModule\b/.test(impl.node.after("for")?.text ?? ""))
      .flatMap((impl) => this.loader.membersOf(impl))
      .find((member) => member.name === name);
  }

  /** A member of a type as it is used: `Wrap<A>` and `Wrap<B>` may each have their own. */
  member(use: Typed, name: string, trait?: string): Item | undefined {
    const { item } = expand(use);
    return (item ? this.of(item) : [])
      .filter(
        (impl) => !trait || (impl.node.child("for") && headOf(rustType(traitOf(impl))) === trait),
      )
      .filter((impl) => covers(selfOf(impl), use, typeParameters(impl.node)))
      .flatMap((impl) => this.loader.membersOf(impl))
      .find((member) => member.name === name);
  }
}

/** Whether the type of an `impl` block, whose own type parameters match anything, is the used one. */
function covers(written: Typed, use: Typed, parameters: readonly string[], depth = 0): boolean {
  if (parameters.includes(spellType(written.type))) return true;
  const [left, right] = [expand(written), expand(use)];
  if (left.type.kind !== "path" || right.type.kind !== "path" || depth > LIMITS.blockDepth) {
    return spellType(left.type) === spellType(right.type);
  }
  const { args } = right.type;
  return (
    left.item === right.item &&
    (left.item !== undefined || headOf(left.type) === headOf(right.type)) &&
    left.type.args.every(
      (type, index) =>
        args[index] &&
        covers({ ...left, type }, { ...right, type: args[index] }, parameters, depth + 1),
    )
  );
}

function selfOf({ node, scope }: Item): Typed {
  return { type: implementedType(node), scope };
}

/** How types are read in an item, where `Self` is the type of the `impl` block around it. */
export function typedIn(item: Item, type: Typed["type"]): Typed {
  const bound = item.owner && new Map([["Self", selfOf(item.owner)]]);
  return { type, scope: item.scope, bound };
}

function traitOf({ node }: Item): Item["node"] | undefined {
  return node.after("type_parameters") ?? node.after("impl");
}
