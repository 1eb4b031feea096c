import { type Expression, INCOMPLETE } from "../../model/expression";
import { type Direction, mapCppType } from "../cpp/map";
import { parseCppType } from "../cpp/parse";
import { containerOf, scalarOf } from "../cpp/standard";
import { type CppName, type CppType, cppName, mapCppNames } from "../cpp/type";
import type { BoundClasses } from "./classes";
import type { Library } from "./library";

/** Where a type is written. */
export interface TypeContext {
  scope: string;
  templateParameters: readonly string[];
}

/** A type that only each use of a template decides, or that could not be read. */
const UNKNOWN = cppName("?");

/** An export macro, which Doxygen leaves in the type unless it is told to expand it. */
const MACRO =
  /^\s*(?:(?:static|inline|virtual|constexpr)\s+)*[A-Z][A-Z\d_]{2,}\s+(?=[A-Za-z_:])(?!const\s*(?:[*&]|$))/;

/** Macros often declare these, so Doxygen never sees them: `LayerPtr`, `LayerHandleVector`. */
const POINTER_TYPEDEF = /^(.+?)(?:Const)?(?:Ref|Weak|Shared)?(?:Ptr|Handle)(Vector|Set)?$/;

/** Reads the types in Doxygen's output, and maps them to those of a module. */
export class TypeReader {
  /** C++ names that were met and have no Python type. */
  readonly unknownNames = new Set<string>();

  constructor(
    private readonly library: Library,
    private readonly classes: BoundClasses,
  ) {}

  /** Every name in the result is qualified, so it means the same anywhere. */
  read(spelling: string, context: TypeContext, given: readonly CppType[] = []): CppType {
    const parsed = parseCppType(spelling) ?? parseCppType(spelling.replace(MACRO, ""));
    const ofClass = this.library.classNamed(context.scope)?.load().templateParameters ?? [];
    return mapCppNames(parsed ?? UNKNOWN, (type) => {
      const [first = ""] = type.name.split("::", 1);
      const position = context.templateParameters.indexOf(type.name);
      if (position >= 0) return given[position] ?? UNKNOWN;
      if (first === "auto" || [...context.templateParameters, ...ofClass].includes(first))
        return UNKNOWN;
      return { ...type, name: this.library.resolve(type.name, context.scope) ?? type.name };
    });
  }

  map(type: CppType, direction: Direction): Expression {
    return mapCppType(type, direction, {
      known: (name) => this.known(name),
      typedef: (name) => this.typedef(name),
    });
  }

  isBoundClass(type: CppName): boolean {
    return this.library.classNamed(type.name) !== undefined && this.known(type) !== undefined;
  }

  typedef({ name, args }: CppName): CppType | undefined {
    // The mapper knows how these convert, whatever they are made of.
    if (scalarOf(name) || containerOf(name)) return undefined;
    const listed = this.library.typeMember(name);
    const member = listed?.kind === "typedef" ? listed.load() : undefined;
    if (listed && member) {
      return this.read(
        member.type,
        { scope: listed.scope, templateParameters: member.templateParameters },
        args,
      );
    }
    const [, target = "", container] = POINTER_TYPEDEF.exec(name) ?? [];
    const pointee =
      listed || this.library.classNamed(name) ? undefined : this.library.resolve(target, "");
    if (!pointee) {
      this.unknownNames.add(name);
      return undefined;
    }
    return container ? cppName(container.toLowerCase(), cppName(pointee)) : cppName(pointee);
  }

  private known({ name, args }: CppName): Expression | undefined {
    if (name === UNKNOWN.name) return INCOMPLETE;
    if (args.length > 0) return undefined;
    // Inside a template its bare name means the instance at hand, whichever that is.
    const isTemplate = () => this.library.classNamed(name)?.load().templateParameters.length;
    return this.classes.pythonNameOf(name) ?? (isTemplate() ? INCOMPLETE : undefined);
  }
}
