import { annotation } from "../../model/build";
import type { Annotation, Module, Signature } from "../../model/declaration";
import { isIncomplete, type Name, someName } from "../../model/expression";
import { firstPart } from "../../model/names";
import type { RecordedModule } from "../../model/recording";
import { descendants, findMembers, signaturesOf } from "../../model/walk";
import { isGap } from "../../readers/pyannotate/apply";

export interface FillOptions {
  recorded: RecordedModule;
  /** The stub of a module of the same package. */
  stubOf(name: string): Module | undefined;
  /** `Any` is a gap too. */
  update?: boolean;
}

/** The signatures of `stub` that a run has met, with their gaps filled from the generated stub. */
export function filledSignatures(
  stub: Module,
  generated: Module,
  { recorded, stubOf, update = false }: FillOptions,
): Map<Signature, Signature[]> {
  const isLacking = ({ module, name }: Name): boolean =>
    firstPart(module) === firstPart(stub.name) &&
    !findMembers(stubOf(module)?.body ?? [], name).some(
      ({ kind }) => kind === "class" || kind === "alias",
    );
  const filled = (
    old: Annotation | undefined,
    made: Annotation | undefined,
  ): Annotation | undefined =>
    made && isGap(old, update) && !isIncomplete(made.type) && !someName(made.type, isLacking)
      ? annotation(made.type, "description")
      : old;
  const changes = new Map<Signature, Signature[]>();
  for (const [path, declaration] of descendants(stub.body)) {
    const twin =
      recorded.functions.has(path) &&
      findMembers(generated.body, path).find(({ kind }) => kind === declaration.kind);
    if (!twin) continue;
    const [own, made] = [signaturesOf(declaration), signaturesOf(twin)];
    if (declaration.kind === "function" && own.length + made.length !== 2) continue;
    for (const old of own) {
      const other = made.find(
        ({ parameters }) =>
          declaration.kind === "function" || parameters.length === old.parameters.length,
      );
      if (!other || other.isAsync !== old.isAsync) continue;
      const parameters = old.parameters.map((each) => ({
        ...each,
        annotation: filled(
          each.annotation,
          other.parameters.find(({ name }) => name === each.name)?.annotation,
        ),
      }));
      changes.set(old, [{ ...old, parameters, returns: filled(old.returns, other.returns) }]);
    }
  }
  return changes;
}
