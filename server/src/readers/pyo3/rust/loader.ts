import { dirname, join } from "node:path";
import { append } from "../../../model/collections";
import type { Finding, Place } from "../../../model/finding";
import { LIMITS } from "../../../model/limits";
import { unread } from "../../binding-findings";
import { type Attributed, addInnerAttributes, compiledChildren } from "./attributes";
import { type Expander, type MacroCall, macroCall } from "./expansion";
import { macroRules } from "./macros";
import { type Crate, type CrateDescription, type Item, Scope } from "./scope";
import type { Source, Syntax } from "./syntax";
import { pathOf, spell, splitAtCommas, stringOf, type Token, unraw } from "./tokens";
import { headOf, implementedType } from "./type";

/** Gives a parsed file; nothing when there is no such file. */
export type OpenFile = (path: string) => Source | undefined;

const KINDS = new Map<string, Item["kind"]>([
  ["function_item", "function"],
  ["const_item", "constant"],
  ["static_item", "constant"],
  ["struct_item", "struct"],
  ["enum_item", "enum"],
  ["type_item", "alias"],
  ["mod_item", "module"],
  ["impl_item", "impl"],
]);
const DEFINING_MACROS = /^(?:create_exception|import_exception(?:_bound)?)$/;
const MENTIONS_PYO3 = /\bpy(?:o3|class|function|methods|module|fn)|_exception\b|\bmod\b/;

/** Collects the items of crates, following `mod` declarations and expanding macros. */
export class Loader {
  readonly crates = new Map<string, Crate>();
  private readonly opened = new Set<string>();
  private readonly blocks = new Map<Syntax, Scope>();

  constructor(
    private readonly open: OpenFile,
    readonly expander: Expander,
    private readonly report: (finding: Finding) => void,
  ) {}

  load(description: CrateDescription): Crate {
    const known = this.crates.get(description.rootFile);
    if (known) return known;
    const dependency = (name: string): Scope | undefined => {
      const other = description.dependency(name);
      return other && this.load(other).scopes[0];
    };
    const crate: Crate = { description, scopes: [], impls: [], macros: new Map(), dependency };
    this.crates.set(description.rootFile, crate);
    const top = new Scope(crate, dirname(description.rootFile));
    const source = this.open(description.rootFile);
    if (source) this.fill(top, source.root);
    return crate;
  }

  /** The scope of a block in a function, which may have items and `use` declarations of its own. */
  enter(block: Syntax, around: Scope): Scope {
    let scope = this.blocks.get(block);
    if (scope) return scope;
    scope = new Scope(around.crate, around.folder, around, true);
    this.blocks.set(block, scope);
    const calls: Pending[] = [];
    this.collect(block, scope, calls);
    for (const { call, member } of calls) {
      if (DEFINING_MACROS.test(call.macro)) this.define(call, member, scope);
    }
    return scope;
  }

  /** The functions, constants and types of an `impl` block. */
  membersOf(impl: Item): Item[] {
    return compiledChildren(impl.node.child("declaration_list"), impl.scope.features).flatMap(
      (member) => {
        const item = itemOf(member, impl.scope);
        return item ? [{ ...item, owner: impl }] : [];
      },
    );
  }

  /** Macros are expanded last, since one may be defined in a file that is read later. */
  private fill(top: Scope, root: Syntax): void {
    const calls: Pending[] = [];
    this.collect(root, top, calls);
    for (const { call, member, scope } of calls) {
      const included = call.macro === "include" ? stringOf(call.args) : undefined;
      if (DEFINING_MACROS.test(call.macro) && !scope.crate.macros.has(call.macro)) {
        this.define(call, member, scope);
        continue;
      }
      const body = included
        ? this.openOnce([join(dirname(call.node.source.file), included)], call.node.place)?.root
        : this.expand(call, scope);
      if (body) this.collect(body, scope, calls);
    }
  }

  private expand(call: MacroCall, scope: Scope): Syntax | undefined {
    const isKnown = this.expander.knows(call, scope);
    if (!isKnown && !MENTIONS_PYO3.test(spell(call.args))) return undefined;
    // A macro from elsewhere that is handed whole items most likely only wraps them.
    const body = isKnown
      ? this.expander.expand(call, scope)
      : this.expander.parse(call.args, call.node);
    const definitions = scope.crate.macros.get(call.macro) ?? [];
    const written = definitions.flatMap(({ rules }) => rules.map((rule) => spell(rule.body)));
    if (!body && MENTIONS_PYO3.test(written.join() + spell(call.args))) {
      const cause = `\`${call.macro}!\` could not be expanded`;
      this.report(
        unread(call.node.place, cause, "Declare what it defines under `# stubwright: keep`."),
      );
    }
    return body;
  }

  private collect(list: Syntax, scope: Scope, calls: Pending[]): void {
    for (const gap of scope.isBlock ? [] : list.ownGaps) {
      const { source } = list;
      if (MENTIONS_PYO3.test(source.text.slice(gap.start, gap.end))) {
        this.report(unread(source.place(gap), "this is not valid Rust"));
      }
    }
    for (const member of compiledChildren(list, scope.features)) {
      const { node, attributes } = member;
      const item = itemOf(member, scope);
      const call = item ? undefined : macroCall(node);
      if (call) calls.push({ call, member, scope });
      else if (item?.kind === "impl") scope.crate.impls.push(item);
      else if (item?.kind === "module") this.addModule(item, calls);
      else if (item) scope.addItem(item);
      else if (node.type === "macro_definition") {
        const rules = macroRules(
          node.tokens.findLast((each) => each.kind === "group")?.tokens ?? [],
        );
        append(scope.crate.macros, node.child("identifier")?.name ?? "", { scope, rules });
      } else if (node.type === "use_declaration") {
        for (const use of flattenUse(node.after("use")?.tokens ?? [], [])) {
          scope.addUse({ ...use, attributes, node });
        }
      }
    }
  }

  private addModule(item: Item, calls: Pending[]): void {
    const { scope, name, node, attributes } = item;
    const path = stringOf(attributes.get("path")?.tokens);
    let folder = join(scope.folder, path ?? name);
    let body = node.child("declaration_list");
    if (!body) {
      const isInline = !node.source.root.everyChild.includes(node) && node.source.depth === 0;
      const file = path && join(isInline ? scope.folder : dirname(node.source.file), path);
      body = this.openOnce(
        file ? [file] : [`${folder}.rs`, join(folder, "mod.rs")],
        item.place,
      )?.root;
      if (file) folder = dirname(file);
    }
    if (!body || depthOf(scope) > LIMITS.blockDepth) return;
    addInnerAttributes(attributes, body);
    if (attributes.condition === false) return;
    const inner = new Scope(scope.crate, folder, scope);
    scope.addItem({ ...item, inner });
    this.collect(body, inner, calls);
  }

  private openOnce(candidates: string[], wantedAt: Place): Source | undefined {
    for (const path of candidates) {
      if (this.opened.has(path)) return undefined;
      const source = this.open(path);
      if (!source) continue;
      this.opened.add(path);
      return source;
    }
    this.report(
      unread(wantedAt, "the file of this module was not found", "Create it, or correct the name."),
    );
    return undefined;
  }

  private define({ macro, args, node }: MacroCall, member: Attributed, scope: Scope): void {
    const parts = splitAtCommas(args);
    const name = parts[1]?.[0]?.text ?? "";
    scope.addItem({
      ...member,
      kind: "call",
      name,
      place: node.place,
      scope,
      call: { macro, args: parts },
    });
  }
}

interface Pending {
  call: MacroCall;
  member: Attributed;
  scope: Scope;
}

const depthOf = (scope: Scope): number => (scope.parent ? 1 + depthOf(scope.parent) : 0);

function itemOf(member: Attributed, scope: Scope): Item | undefined {
  const kind = KINDS.get(member.node.type);
  const name = kind && (member.node.child("identifier", "type_identifier") ?? member.node);
  if (!kind || !name) return undefined;
  const written = kind === "impl" ? headOf(implementedType(member.node)) : name.name;
  return { ...member, kind, name: written, place: name.place, scope };
}

/** The names that `a::{b, c as d, e::*}` binds. */
function flattenUse(tokens: Token[], prefix: string[]): { name: string; path: string[] }[] {
  const last = tokens.at(-1);
  const hasAlias = tokens.at(-2)?.text === "as";
  const path = [...prefix, ...pathOf(hasAlias ? tokens.slice(0, -2) : tokens)];
  if (last?.kind === "group")
    return splitAtCommas(last.tokens).flatMap((part) => flattenUse(part, path));
  if (path.length > 1 && path.at(-1) === "self" && last?.text !== "*") path.pop();
  const name = hasAlias || last?.text === "*" ? last?.text : path.at(-1);
  return name ? [{ name: unraw(name), path }] : [];
}
