import type { Code } from "../../model/code";
import { entryOf } from "../../model/collections";
import type { Module, Signature } from "../../model/declaration";
import type { FlowIndex } from "../flow/definition";
import { indexCode } from "../flow/index";
import type { FoundClass, Hierarchy } from "../hierarchy";
import type { Found } from "../resolver";
import { type FunctionScope, type Scope, scopeFor } from "./scope";

const NO_CODE: Code = { text: "" };

/** The one scope of each function, and its parsed code for as long as that is likely to be needed. */
export class Bodies {
  private readonly scopes = new Map<Signature, FunctionScope>();
  private readonly indexes = new Map<Module, Map<Code, FlowIndex>>();
  private readonly released = new Set<Module>();

  constructor(private readonly hierarchy: Hierarchy) {}

  /** `found` is the function or the property that has this signature. */
  scopeOf(
    signature: Signature,
    found: Pick<Found, "module" | "declaration">,
    owner: FoundClass | undefined,
  ): FunctionScope {
    let scope = this.scopes.get(signature);
    if (!scope) {
      const location = { module: found.module, owner: owner && this.hierarchy.intern(owner) };
      scope = scopeFor(
        signature.body,
        found.declaration.name,
        location,
        signature,
      ) as FunctionScope;
      this.scopes.set(signature, scope);
    }
    return scope;
  }

  indexOf({ code = NO_CODE, signature, module, owner, name }: Scope): FlowIndex {
    if (signature)
      this.hierarchy.resolver.onCodeUse(module, owner ? `${owner.path}.${name}` : name);
    const indexes = entryOf(this.indexes, module, () => new Map<Code, FlowIndex>());
    return entryOf(indexes, code, () => indexCode(code, signature !== undefined));
  }

  /** What was parsed again of the modules released before goes too. */
  release(module: Module): void {
    this.released.add(module);
    for (const each of this.indexes.keys()) if (this.released.has(each)) this.indexes.delete(each);
  }
}
