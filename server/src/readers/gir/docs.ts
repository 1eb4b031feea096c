import { pythonName, type Repository } from "./repository";

export type Translate = (text: string | undefined) => string | undefined;

/** Rewrites gtk-doc's references to C names, such as `#GFile` and `%NULL`, as Python names. */
export function docTranslator(repository: Repository): Translate {
  const names = pythonNames(repository);
  return (text) =>
    text?.replace(MARKUP, (whole, example, sigil, word, member = "", called) => {
      if (example) return `\`\`\`${example.replace(LANGUAGE_NOTE, "").trimEnd()}\n\`\`\``;
      if (sigil === "@") return `\`${word}\`${member}`;
      const name = names.get(word ?? called);
      return name ? `\`${name}${called ? "()" : member}\`` : whole;
    }) || undefined;
}

/** A code span, which is left alone; an example; a name after its sigil; or a call. */
const MARKUP =
  /`[^`\n]*`|\|\[((?:(?!\|\[|\]\|)[^])*)\]\||(?<![\w/])(?:([#%@])(\w+)(::?[\w-]+)?|(\w+)\(\))/g;
const LANGUAGE_NOTE = /^ *<!--[^>\n]*>/;

function pythonNames({ namespaces }: Repository): Map<string | undefined, string> {
  const names = new Map<string | undefined, string>();
  for (const namespace of namespaces) {
    for (const { cName, name } of [...namespace.functions, ...namespace.constants]) {
      names.set(cName, `${namespace.name}.${pythonName(name)}`);
    }
    for (const type of namespace.types.values()) {
      const owner = `${namespace.name}.${type.name}`;
      names.set(type.cName, owner);
      for (const { cName, name } of "callables" in type ? type.callables : []) {
        names.set(cName, `${owner}.${pythonName(name)}`);
      }
      for (const { cName, name } of "members" in type ? type.members : []) {
        names.set(cName, `${owner}.${name.toUpperCase()}`);
      }
    }
  }
  names.delete(undefined);
  return names.set("NULL", "None").set("TRUE", "True").set("FALSE", "False");
}
