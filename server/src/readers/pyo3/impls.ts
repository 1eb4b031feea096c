import { append } from "../../model/collections";
import { LIMITS } from "../../model/limits";
import type { Loader } from "./rust/loader";
import type { Crate, Item } from "./rust/scope";
import { headOf, implementedType, rustType, spellType, typeParameters } from "./rust/type";
import { expand, type Typed } from "./types";

/** Finds the `impl` blocks of a type, wherever in its crate they are. */
export class Impls {
  private readonly indexes = new Map<Crate, Index>();
  private readonly known = new Map<Item, Item[]>();

  constructor(readonly loader: Loader) {}

  of(owner: Item): readonly Item[] {
    let found = this.known.get(owner);
    if (found) return found;
    const { pymethods, othersByName } = this.indexOf(owner.scope.crate);
    const others = othersByName.get(owner.name)?.filter((impl) => ownerOf(impl) === owner);
    found = [...(pymethods.get(owner) ?? []), ...(others ?? [])];
    this.known.set(owner, found);
    return found;
  }

  /** A method that one of the crate's traits adds to a Python module. */
  extensionMethod(crate: Crate, name: string): Item | undefined {
    return this.indexOf(crate).moduleMethods.get(name)?.[0];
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

  /** A function's body may hold more blocks, so the index takes in those that are new to it. */
  private indexOf(crate: Crate): Index {
    const index = this.indexes.get(crate) ?? {
      count: 0,
      pymethods: new Map(),
      othersByName: new Map(),
      moduleMethods: new Map(),
    };
    this.indexes.set(crate, index);
    for (const impl of crate.impls.slice(index.count)) {
      if (impl.attributes.has("pymethods")) append(index.pymethods, ownerOf(impl), impl);
      else append(index.othersByName, impl.name, impl);
      if (!/\bPyModule\b/.test(impl.node.after("for")?.text ?? "")) continue;
      for (const member of this.loader.membersOf(impl))
        append(index.moduleMethods, member.name, member);
    }
    index.count = crate.impls.length;
    return index;
  }
}

interface Index {
  /** How many of the crate's blocks it holds. */
  count: number;
  pymethods: Map<Item | undefined, Item[]>;
  /** Following a name may load other crates, so these are followed only when their name is wanted. */
  othersByName: Map<string, Item[]>;
  moduleMethods: Map<string, Item[]>;
}

const ownerOf = (impl: Item): Item | undefined => expand(selfOf(impl)).item;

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
