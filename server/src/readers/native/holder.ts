import { joinDotted } from "../../model/names";
import type { Token } from "../cpp/syntax/tokens";
import type { MemberFacts } from "../runtime/facts";

/** The member by which a stub says that it may lack others. */
export const CATCH_ALL = "__getattr__";

/** The number of a class in the facts: one of the module's own, or another by its full name. */
export type NumberOf = (cls: Holder | string) => number;

/** Something that a module or class holds. */
export interface Member {
  /** Where it is bound. */
  at: Token;
  /** Where the C++ functions behind it are declared. */
  declaredAt?: Token[];
  /** Says of a function that lines which were not read bind its name too. */
  addUnreadOverload?(): void;
  /** What the probe would report of it. It is asked last, when every class is known. */
  describe(name: string, numberOf: NumberOf): MemberFacts | Variable;
}

/** A value of which only the type is known. */
export interface Variable {
  kind: "variable";
  type: string | undefined;
}

/** A module or a class, as its source builds it up. */
export class Holder implements Member {
  readonly members = new Map<string, Member>();
  parent: Holder | undefined;
  doc: string | undefined;
  /** The source may give it members that could not be read. */
  isOpen = false;
  isFinal = false;
  /** Python finds the module by its own name, so no other holder can name it. */
  isImported = false;
  /** A class of the module's own, or the full name of another. */
  bases: (Holder | string)[] = [];
  /** The names of the members, when it is an enum. */
  enumMembers: string[] | undefined;
  cppName: string | undefined;
  /** What `nb::sig` says of a class. */
  signature: string | undefined;

  constructor(
    readonly kind: "module" | "class",
    public name: string,
    readonly at: Token,
  ) {}

  get fullName(): string {
    return joinDotted(this.parent?.fullName ?? "", this.name);
  }

  /** The module that it is or lies in. Nothing for a class that no module holds. */
  get module(): Holder | undefined {
    return this.kind === "module" ? this : this.parent?.module;
  }

  /** The first holder of a class or submodule gives it its name. */
  add(name: string, member: Member): void {
    this.members.set(name, member);
    if (!(member instanceof Holder) || member.parent || member.isImported || this.isInside(member))
      return;
    member.parent = this;
    member.name = name;
  }

  describe(name: string, numberOf: NumberOf): MemberFacts {
    if (this.kind === "class") return { kind: "class", name, class: numberOf(this) };
    return { kind: "module", name, module: this.fullName };
  }

  private isInside(other: Holder): boolean {
    return this === other || (this.parent?.isInside(other) ?? false);
  }
}

export const variableOf = (at: Token, type: () => string | undefined): Member => ({
  at,
  describe: () => ({ kind: "variable", type: type() }),
});
