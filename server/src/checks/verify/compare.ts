import type { ClassDeclaration, Module, NamedDeclaration } from "../../model/declaration";
import { headId, isIncomplete } from "../../model/expression";
import { type Place, pointRange } from "../../model/finding";
import {
  isDunder,
  isIdentifier,
  isPrivate,
  joinDotted,
  lastPart,
  legalName,
} from "../../model/names";
import { isOperation } from "../../model/special-methods";
import { signaturesOf } from "../../model/walk";
import { isMachinery } from "../../readers/runtime/machinery";
import { compareConstructor } from "./constructors";
import { compareDeclaration, describeKind } from "./declarations";
import { declaredOverloads, declaresSignature } from "./declared";
import type { RuntimeModule, RuntimeObject } from "./facts";
import type { Mismatch, Problem } from "./mismatch";
import type { Ancestry, Found, StubScopes } from "./stub-scopes";
import { mangled } from "./wanted";

export interface Evidence {
  scopes: StubScopes;
  /** The modules that get a comparison of their own. */
  checked: ReadonlySet<string>;
  /** The attributes of base classes that have no stub here. */
  bases: ReadonlyMap<string, readonly string[]>;
  /** What the runtime reader makes of a module whose binding system declares signatures. */
  declared?: Module;
  /** The stub was made from those same signatures, so they prove nothing. */
  isGenerated: boolean;
}

export interface Compared {
  mismatches: Mismatch[];
  /** The full names of the functions whose parameters there was no evidence of. */
  unchecked: string[];
}

/** Every way in which a stub differs from the module that was imported. */
export function compareModule(stub: Module, actual: RuntimeModule, evidence: Evidence): Compared {
  const comparison = new ModuleComparison(stub, evidence);
  comparison.compareExports(actual);
  comparison.compareTopLevel(actual);
  return { mismatches: comparison.mismatches, unchecked: [...comparison.unchecked] };
}

/** Any other class decorator, such as `dataclass`, may add members that a stub leaves unsaid. */
const ADDS_NOTHING = new Set(
  "final runtime_checkable deprecated disjoint_base type_check_only unique".split(" "),
);

class ModuleComparison {
  readonly mismatches: Mismatch[] = [];
  readonly unchecked = new Set<string>();
  private readonly scopes: StubScopes;
  private readonly top: Place;

  constructor(
    private readonly stub: Module,
    private readonly evidence: Evidence,
  ) {
    this.scopes = evidence.scopes;
    this.top = { file: stub.file ?? stub.name, range: pointRange(0) };
  }

  compareExports({ all: theirs }: RuntimeModule): void {
    const ours = this.scopes.all(this.stub);
    const place = this.scopes.scope(this.stub.body).get("__all__")?.[0]?.declaration.place;
    const report = (rule: Problem["rule"], text: string): void =>
      this.report("__all__", { rule, text }, place);
    if (!ours || !theirs) {
      if (theirs) report("missing-from-stub", "exists at run time, but the stub lacks it.");
      if (ours) report("missing-at-runtime", "is in the stub, but does not exist at run time.");
      return;
    }
    // KLayout and PyO3 list `__doc__`, which every module has.
    const listed = new Set(theirs.filter((name) => name !== "__doc__" || ours.names.has(name)));
    const extra = [...ours.names].filter((name) => !listed.has(name));
    const lacking = [...listed].filter((name) => !ours.names.has(name) && isIdentifier(name));
    if (!ours.isComplete) return;
    if (extra.length > 0) report("exports-mismatch", `lists ${spell(extra)} only in the stub.`);
    if (lacking.length > 0)
      report("missing-from-stub", `lists ${spell(lacking)} only at run time.`);
  }

  compareTopLevel(actual: RuntimeModule): void {
    const { scopes, stub } = this;
    const objects = byStubName(actual.members);
    // A submodule is there once it is imported, and a source may show names to type checkers alone.
    const mayBeAbsent = new Set([
      ...actual.submodules.map(({ name }) => name),
      ...(actual.typeOnly ?? []),
    ]);
    const exported = scopes.exports(stub);
    for (const [name, twins] of exported) {
      const object = objects.get(name);
      if (!object && (mayBeAbsent.has(name) || isDunder(name))) continue;
      const own = twins.filter((twin) => twin.module === stub);
      // A name that comes by a star import is the business of the stub that declares it.
      const open = own.length > 0 ? own : twins.filter((twin) => !this.isChecked(twin.module));
      const candidates = open.map((twin) => {
        const target = scopes.follow(twin);
        return object && !this.isChecked(target.module) ? target : twin;
      });
      this.compareName(name, candidates, object);
    }

    const assigned = new Set(actual.assigned);
    const incidental = new Set(actual.incidental);
    const hasUnseenNames = scopes.hasUnseenNames(stub);
    const belongs = ({ name, kind, module }: RuntimeObject): boolean => {
      if (kind === "module" || (hasUnseenNames && !assigned.has(name))) return false;
      if (actual.all) return true;
      if (name.startsWith("_") || name === "TYPE_CHECKING" || incidental.has(name)) return false;
      return assigned.has(name) || module === undefined || module === actual.realName;
    };
    for (const object of actual.members) {
      if (!exported.has(object.name) && !isDunder(object.name) && belongs(object)) {
        this.reportUndeclared(object.name, object, undefined);
      }
    }
  }

  private isChecked(module: Module): boolean {
    return module !== this.stub && this.evidence.checked.has(module.name);
  }

  /** Branches that could not be decided leave several candidates, and one that fits is enough. */
  private compareName(path: string, candidates: Found[], object: RuntimeObject | undefined): void {
    const start = this.mismatches.length;
    for (const candidate of candidates) {
      this.mismatches.length = start;
      if (object) this.comparePresent(path, candidate, object);
      else this.compareAbsent(path, candidate);
      if (this.mismatches.length === start) return;
    }
  }

  private compareAbsent(path: string, { declaration, isCertain }: Found): void {
    if (!isCertain || isPrivate(declaration.name) || isTypeCheckOnly(declaration)) return;
    // A placeholder for a type that only annotations name.
    if (declaration.kind === "alias" && isIncomplete(declaration.target)) return;
    // A class need not hold its instances' attributes.
    if (path.includes(".") && declaration.kind === "variable") return;
    const text = "is in the stub, but does not exist at run time.";
    this.report(path, { rule: "missing-at-runtime", text }, declaration.place);
  }

  private comparePresent(path: string, found: Found, object: RuntimeObject): void {
    const { declaration, module } = found;
    if (isTypeCheckOnly(declaration)) {
      const text = "is marked `@type_check_only`, but exists at run time.";
      this.report(path, { rule: "kind-mismatch", text }, declaration.place);
      return;
    }
    const read = declaresSignature(object) ? this.evidence.declared : undefined;
    const declared = read && declaredOverloads(read, path);
    const onUnseen = (isDeclared: boolean): void => {
      if (!isDeclared || this.evidence.isGenerated) this.unchecked.add(`${this.stub.name}.${path}`);
    };
    const isMember = path.includes(".");
    const setting = { scopes: this.scopes, module, isMember, declared, onUnseen };
    for (const problem of compareDeclaration(declaration, object, setting)) {
      this.report(path, problem, declaration.place);
    }
    if (declaration.kind === "class" && object.members) {
      this.compareClass(path, declaration, module, object);
    }
  }

  private compareClass(
    path: string,
    declaration: ClassDeclaration,
    module: Module,
    { members = [], choices, choiceAttributes }: RuntimeObject,
  ): void {
    const ancestry = this.scopes.ancestry(declaration, module);
    if (ancestry.outside.includes("typing.TypedDict")) return;
    const isProtocol = declaration.bases.some((base) => headId(base) === "typing.Protocol");
    const objects = byStubName(members);
    for (const [name, twins] of this.scopes.scope(declaration.body)) {
      const object = objects.get(mangled(name, declaration.name));
      objects.delete(mangled(name, declaration.name));
      if (isProtocol && name === "__init__") continue;
      if (!object && choiceAttributes?.includes(name)) continue;
      const candidates = twins.map((twin) => ({ ...twin, module }));
      const [only] = candidates;
      if (!object && choices && only && isEnumMember(only)) {
        const text = "is a member in the stub, but not at run time.";
        this.report(
          `${path}.${name}`,
          { rule: "missing-at-runtime", text },
          only.declaration.place,
        );
      } else if (object || !GOVERNS_ATTRIBUTES.has(name)) {
        this.compareName(`${path}.${name}`, candidates, object);
      }
    }
    for (const problem of choices || isProtocol
      ? []
      : compareConstructor(ancestry, members, this.scopes))
      this.report(`${path}.__init__`, problem, declaration.place);
    const stubbed = new Set(ancestry.classes.map((each) => each.declaration.name));
    for (const [name, object] of objects) {
      const { slot } = object;
      const isOwn = slot?.isOwn || choices?.includes(name);
      // What comes from a base that the stub leaves out is compared nowhere else.
      const isUnaccounted = slot && !slot.isUniversal && !stubbed.has(slot.holder);
      if (!(isOwn || isUnaccounted) || isPrivate(name)) continue;
      if (isDunder(name) && !isOperation(name)) continue;
      if (isDunder(name) && (isProtocol || isAutomatic(object, ancestry))) continue;
      const inherited = this.inherited(name, ancestry);
      if (inherited.length > 0) {
        // The base's declaration must fit this class's own version too.
        const here = inherited.map((each) => ({
          ...each,
          declaration: { ...each.declaration, place: declaration.place },
        }));
        if (here.every((each) => each.declaration.kind === "function")) {
          this.compareName(`${path}.${name}`, here, object);
        }
      } else if (isOwn && !this.mayComeFromOutside(name, ancestry)) {
        this.reportUndeclared(`${path}.${name}`, object, declaration.place);
      }
    }
  }

  private inherited(name: string, { classes }: Ancestry): Found[] {
    for (const { declaration, module } of classes) {
      const twins = this.scopes.scope(declaration.body).get(name);
      if (twins) return twins.map((twin) => ({ ...twin, module }));
    }
    return [];
  }

  private mayComeFromOutside(name: string, { outside }: Ancestry): boolean {
    return outside.some((base) => {
      if (base === "typing.NamedTuple") return isDunder(name);
      if (/^(?:typing\.(?:Generic|Protocol)|builtins\.object|abc\.ABC)$/.test(base)) return false;
      return this.evidence.bases.get(base)?.includes(name) ?? true;
    });
  }

  private reportUndeclared(path: string, object: RuntimeObject, place: Place | undefined): void {
    // No stub can declare a name such as `None` or `a-b`.
    if (!isIdentifier(object.name) || isMachinery(object.name)) return;
    const text = `is ${describeKind(object)} at run time, but the stub lacks it.`;
    this.report(path, { rule: "missing-from-stub", text }, place);
  }

  private report(path: string, { rule, text }: Problem, place: Place | undefined): void {
    const subject = joinDotted(this.stub.name, path);
    const message = `\`${subject}\` ${text}`;
    this.mismatches.push({ rule, severity: "error", message, subject, ...(place ?? this.top) });
  }
}

/** A stub declares a member named `None` or `2D` under the nearest legal name. */
function byStubName(members: RuntimeObject[]): Map<string, RuntimeObject> {
  const renamed = members.filter(({ name }) => !isIdentifier(name));
  return new Map([
    ...renamed.map((member) => [legalName(member.name), member] as const),
    ...members.map((member) => [member.name, member] as const),
  ]);
}

/** A stub declares these to describe attributes that are made in other ways. */
const GOVERNS_ATTRIBUTES = new Set(["__getattr__", "__buffer__", "__release_buffer__"]);

/** A special method that exists only because of how the class was made. */
function isAutomatic(object: RuntimeObject, { classes }: Ancestry): boolean {
  // A compiled class gets a wrapper for each operator of a slot, whether it works or not.
  if (object.kind !== "callable" || object.classes[0] === "builtins.wrapper_descriptor")
    return true;
  const hasNoParameters = (object.parameters ?? [])
    .slice(1)
    .every(({ kind }) => /args$/.test(kind));
  if (object.name === "__init__" && hasNoParameters && !declaresSignature(object)) return true;
  // Boost.Python's stand-in for a class with no constructor.
  if (object.name === "__init__" && object.slot?.hasGet === false) return true;
  return classes.some(
    ({ declaration }) =>
      declaration.keywords.length > 0 ||
      declaration.decorators.some((each) => !ADDS_NOTHING.has(lastPart(headId(each)))) ||
      (object.name === "__init__" && declaration.body.some(isNew)),
  );
}

const isNew = (member: ClassDeclaration["body"][number]): boolean =>
  member.kind === "function" && member.name === "__new__";

function isEnumMember({ declaration, isCertain }: Found): boolean {
  const isAssigned = declaration.kind === "variable" && !declaration.annotation;
  return isCertain && isAssigned && !declaration.name.startsWith("_");
}

function isTypeCheckOnly(declaration: NamedDeclaration): boolean {
  const owners = declaration.kind === "class" ? [declaration] : signaturesOf(declaration);
  return owners.some(({ decorators }) =>
    decorators.some((decorator) => headId(decorator) === "typing.type_check_only"),
  );
}

const spell = (names: string[]): string => names.map((name) => `\`${name}\``).join(", ");
