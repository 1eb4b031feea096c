import type { ImportDeclaration } from "../../model/declaration";
import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { dottedName } from "../../syntax/walk";
import type { Binding, Block, BranchItem, Item } from "./bindings";

// Python lets a name be bound many times, and a stub declares it once. This file picks the one.

export function emptyBlock(): Block {
  return { items: new Set(), bindings: new Map(), stars: [] };
}

/** Adds a binding that always runs. */
export function bind(block: Block, binding: Binding): void {
  if (block.bindings.get(binding.name)?.isDeleted) remove(block, binding.name);
  const old = block.bindings.get(binding.name);
  if (old && absorb(old, binding)) return;
  if (old?.kind === "function" && binding.kind === "function" && block.items.has(old)) {
    old.statements.push(...binding.statements);
  } else if (old && isOverloaded(old) && binding.kind === "function") {
    for (const item of block.items) {
      if (item.kind === "branch" && declares(item, binding.name))
        for (const arm of withElse(item)) bind(arm.block, copyOf(binding));
    }
  } else if (!old || rankOf(binding) >= rankOf(old) || (old.kind === "import" && isData(binding)))
    replace(block, binding);
}

/** `names = frozenset(names)` is no longer what was imported. What any other call gives may well be. */
function isData(binding: Binding): boolean {
  const value = binding.kind === "variable" ? binding.assignments[0]?.value : undefined;
  if (value?.kind !== "call")
    return /^(list|set|dict|tuple|comprehension)$/.test(value?.kind ?? "");
  const { callee } = value;
  return callee.kind === "attribute"
    ? callee.of.kind === "string"
    : /^(list|set|frozenset|dict|tuple|sorted|str|int|float)$/.test(dottedName(callee) ?? "");
}

/** What is deleted still says what the declarations above it meant. */
export function unbind(block: Block, name: string): void {
  const binding = block.bindings.get(name);
  if (binding) binding.isDeleted = true;
}

/** Adds blocks of which any one may run: the arms of an ordinary `if`, or a `try` and its handlers. */
export function mergeAlternatives(block: Block, alternatives: Block[]): void {
  const chosen = emptyBlock();
  for (const alternative of alternatives) merge(chosen, alternative, isBetterAlternative);
  for (const [name, binding] of alternatives.length > 1 ? chosen.bindings : []) {
    const isRival = ({ bindings }: Block): boolean => bindings.get(name)?.kind === binding.kind;
    if (/^(function|class)$/.test(binding.kind) && alternatives.filter(isRival).length > 1)
      binding.isOneOfSeveral = true;
  }
  merge(block, chosen, (binding, old) => rankOf(binding) > rankOf(old));
}

/** Tells each import of a `try` what its handlers bind in its place. If one fails, theirs is all that counts. */
export function noteFallbacks(tried: Block, handlers: Block[]): void {
  if ([...tried.bindings.values()].some(fails))
    for (const { bindings } of handlers) for (const name of bindings.keys()) remove(tried, name);
  for (const binding of handlers.length > 0 ? tried.bindings.values() : []) {
    const [first] = binding.kind === "import" ? binding.imports : [];
    const other = handlers.map(({ bindings }) => bindings.get(binding.name)).find(Boolean);
    if (!first) continue;
    const unknown = {
      kind: "import",
      name: first.name,
      module: "_typeshed",
      member: "Incomplete",
    } as const;
    first.fallback ??= (other?.kind === "import" && other.imports[0]) || unknown;
  }
}

/** Adds a version or platform branch. A name that is declared outside it stays declared there. */
export function addBranch(block: Block, branch: BranchItem): void {
  const inside = branch.arms.flatMap((arm) => [...arm.block.bindings.values()]);
  for (const binding of inside) {
    const old = block.bindings.get(binding.name);
    if (!old || !block.items.has(old)) continue;
    if (isOverloaded(old) && binding.kind === "function") {
      // Overloads must stand together, so each arm gets the whole list.
      remove(block, old.name);
      for (const arm of withElse(branch)) {
        const own = arm.block.bindings.get(old.name);
        replace(arm.block, copyOf(old, own?.kind === "function" ? own.statements : []));
      }
    } else if (absorb(old, binding) || rankOf(binding) <= rankOf(old)) {
      for (const arm of branch.arms)
        if (arm.block.bindings.get(binding.name) === binding) remove(arm.block, binding.name);
    } else remove(block, binding.name);
  }
  block.items.add(branch);
  for (const arm of branch.arms) {
    block.stars.push(...arm.block.stars);
    for (const binding of arm.block.bindings.values()) {
      const old = block.bindings.get(binding.name);
      // With a definition in any arm, the name means the module's own.
      if (!old || (old.kind === "import" && binding.kind !== "import" && !isFromTyping(old))) {
        block.bindings.set(binding.name, binding);
      }
    }
  }
}

type FunctionBinding = Binding & { kind: "function" };

function isOverloaded(binding: Binding): binding is FunctionBinding {
  if (binding.kind !== "function") return false;
  return binding.statements.some(({ decorators }) =>
    decorators.some((node) => /overload$/.test(dottedName(node) ?? "")),
  );
}

function copyOf(binding: FunctionBinding, more: FunctionBinding["statements"] = []): Binding {
  return { ...binding, statements: [...binding.statements, ...more] };
}

const declares = ({ arms }: BranchItem, name: string): boolean =>
  arms.some(({ block }) => block.bindings.has(name));

function withElse({ arms }: BranchItem): BranchItem["arms"] {
  if (arms.at(-1)?.condition) arms.push({ block: emptyBlock() });
  return arms;
}

function merge(
  block: Block,
  other: Block,
  wins: (binding: Binding, old: Binding) => boolean,
): void {
  block.stars.push(...other.stars);
  for (const item of other.items) {
    if (item.kind === "branch") addBranch(block, item);
    else if (item.kind === "star") block.items.add(item);
    else if (item.kind === "exports") block.items.add(asAddition(item, block));
    else {
      const old = block.bindings.get(item.name);
      if (!old || (!absorb(old, item) && wins(item, old))) replace(block, item);
    }
  }
}

/** When either of two lists may be `__all__`, both count. */
function asAddition(item: Item & { kind: "exports" }, block: Block): Item {
  const hasExports = [...block.items].some(({ kind }) => kind === "exports");
  return hasExports && item.operation === "set" ? { ...item, operation: "add" } : item;
}

/** Lets `old` take in what `binding` adds to it, and says whether it did. */
function absorb(old: Binding, binding: Binding): boolean {
  if (old.kind === "variable" && binding.kind === "variable") {
    old.assignments.push(...binding.assignments);
    return true;
  }
  if (old.kind === "import" && binding.kind === "import") {
    const isPlain = (each: ImportDeclaration): boolean => !each.member && !each.isAliased;
    if (![...old.imports.slice(0, 1), ...binding.imports].every(isPlain)) return false;
    old.imports.push(...binding.imports);
    return true;
  }
  if (old.kind !== "function" || binding.kind !== "variable") return false;
  const value = binding.assignments[0]?.value;
  if (value?.kind === "call" && dottedName(value.args[0]?.value) === old.name)
    old.wrappers.unshift(value.callee);
  return true;
}

const fails = (binding: Binding): boolean => binding.kind === "import" && !!binding.fails;

/** A definition says more than an import, which says more than an assignment. */
function rankOf(binding: Binding): number {
  if (binding.kind === "import") return fails(binding) ? 0 : 2;
  if (binding.kind !== "variable") return 3;
  const statement = binding.assignments[0]?.statement;
  return statement?.kind === "assign" && statement.annotation && binding.assignments[0]?.value
    ? 2
    : 1;
}

/** The first alternative is the usual one, unless a type checker may not be able to see it. */
function isBetterAlternative(binding: Binding, old: Binding): boolean {
  if (fails(old) || fails(binding)) return !fails(binding);
  if (old.kind === "variable") return binding.kind !== "variable" && isPlaceholder(old);
  if (old.kind !== "import" || binding.kind === "variable") return false;
  const module = moduleOf(binding);
  if (module === "typing_extensions" && isFromTyping(old)) return true;
  if (isStandardModule(firstPart(moduleOf(old)))) return false;
  return binding.kind !== "import" || isStandardModule(firstPart(module));
}

function isPlaceholder(binding: Binding & { kind: "variable" }): boolean {
  return binding.assignments.every(({ value }) => !value || value.kind === "constant");
}

const moduleOf = (binding: Binding): string =>
  binding.kind === "import" ? (binding.imports[0]?.module ?? "") : "";

const isFromTyping = (binding: Binding): boolean => moduleOf(binding).startsWith("typing");

function replace(block: Block, binding: Binding): void {
  const old = block.bindings.get(binding.name);
  if (old) remove(block, binding.name);
  binding.replaced ??= old?.kind === "import" ? old.imports : old?.replaced;
  block.bindings.set(binding.name, binding);
  block.items.add(binding);
}

function remove(block: Block, name: string): void {
  const old = block.bindings.get(name);
  if (!old) return;
  block.bindings.delete(name);
  if (block.items.delete(old)) return;
  for (const item of block.items) {
    if (item.kind === "branch") for (const arm of item.arms) remove(arm.block, name);
  }
}
