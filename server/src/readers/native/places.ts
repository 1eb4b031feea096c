import { annotation, bind, functionOf } from "../../model/build";
import type { Annotation, Declaration, NamedDeclaration, Signature } from "../../model/declaration";
import { builtin, INCOMPLETE } from "../../model/expression";
import type { Place } from "../../model/finding";
import { mapMembers, mapSignatures, memberIndex } from "../../model/walk";
import { placeOf, type Token } from "../cpp/syntax/tokens";
import { CATCH_ALL, Holder } from "./holder";
import type { Reading } from "./reading";

/** Marks each declaration as the source's, with its place there, and gives each open scope its catch-all. */
export function placed(body: Declaration[], holder: Holder, reading: Reading): Declaration[] {
  const declared = mapMembers(body, (declaration) => {
    const { name } = declaration;
    const member = holder.members.get(name) ?? holder.members.get(name.replace(/_$/, ""));
    if (!member) return declaration;
    const place = namePlace(reading.inProject(member.at, holder));
    if (declaration.kind === "class" && member instanceof Holder)
      return { ...declaration, place, body: placed(declaration.body, member, reading) };
    const others = (member.declaredAt ?? []).filter(
      ({ file }) => !reading.program.prelude.includes(file),
    );
    return { ...fromSource(declaration, others.map(namePlace)), place };
  });
  if (!holder.isOpen || memberIndex(body).has(CATCH_ALL)) return declared;
  const name = {
    name: "name",
    kind: "ordinary",
    annotation: annotation(builtin("str"), "binding"),
  } as const;
  const signature = {
    parameters: [name],
    returns: annotation(INCOMPLETE, "binding"),
    decorators: [],
  };
  return [
    ...declared,
    functionOf(CATCH_ALL, bind(signature, holder.kind === "class" ? "instance" : "function")),
  ];
}

/** Each signature takes one of `places`, so that a hover on a C++ declaration finds what binds it. */
function fromSource(declaration: NamedDeclaration, places: Place[]): NamedDeclaration {
  const own = (old: Annotation | undefined): Annotation | undefined =>
    annotation(old?.type, "binding");
  if (declaration.kind === "variable")
    return { ...declaration, annotation: own(declaration.annotation) };
  let index = 0;
  return mapSignatures(
    declaration,
    (signature): Signature => ({
      ...signature,
      parameters: signature.parameters.map((each) => ({
        ...each,
        annotation: own(each.annotation),
      })),
      returns: own(signature.returns),
      place: places[index++],
    }),
  );
}

/** A name in a string, without the quotes. */
function namePlace(token: Token): Place {
  const isQuoted = token.kind === "string" && token.file.text.startsWith(token.text, token.start);
  return placeOf(isQuoted ? { ...token, start: token.start + 1, end: token.end - 1 } : token);
}
