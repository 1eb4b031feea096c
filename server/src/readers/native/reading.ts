import type { Finding } from "../../model/finding";
import { unread } from "../binding-findings";
import type { Program } from "../cpp/semantic/program";
import { typeKey } from "../cpp/semantic/value";
import { placeOf, type Token } from "../cpp/syntax/tokens";
import type { CppType } from "../cpp/type";
import type { Holder } from "./holder";

/** A class that another module of the package binds. */
export interface ForeignClass {
  module: string;
  fullName: string;
}

/** What the readers of one module's source share. */
export class Reading {
  /** The other modules whose classes the stub names. */
  readonly foreignModules = new Set<string>();
  private readonly found = new Map<string, Finding>();

  constructor(
    readonly program: Program,
    /** The module whose source this is. */
    readonly top: Holder,
    private readonly boundBeside: (key: string) => ForeignClass | undefined = () => undefined,
  ) {
    top.isImported = true;
  }

  get findings(): Finding[] {
    return [...this.found.values()];
  }

  /** The class of a C++ type that this module does not bind itself. */
  foreignClass(type: CppType): ForeignClass | undefined {
    const found = this.boundBeside(typeKey(type));
    if (found) this.foreignModules.add(found.module);
    return found;
  }

  /** A template is read once for each use, and a finding is made once for each place. */
  report(
    finding: Finding,
    key = JSON.stringify([finding.file, finding.range?.start.line, finding.message]),
  ): void {
    if (!this.found.has(key)) this.found.set(key, finding);
  }

  /** Says that a module or class may have members which the stub lacks. */
  lack(holder: Holder, at: Token, cause: string, wayOut = BUILD_IT): void {
    holder.isOpen = true;
    this.reportUnread(unread(placeOf(this.inProject(at, holder)), cause, wayOut));
  }

  /** One slip can fail a line in several ways, and is told once. */
  reportUnread(finding: Finding): void {
    this.report(finding, `${finding.file}:${finding.range?.start.line}`);
  }

  /** What a library binds for a class is placed at that class. */
  inProject(at: Token, holder: Holder): Token {
    if (!this.program.prelude.includes(at.file)) return at;
    return holder.parent ? this.inProject(holder.at, holder.parent) : holder.at;
  }
}

const BUILD_IT = "A build of the module fills the gap.";
