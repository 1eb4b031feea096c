import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Module } from "../../model/declaration";
import type { Expression, Name } from "../../model/expression";
import { Failure } from "../../model/finding";
import { firstPart } from "../../model/names";
import { prefixesOf } from "../../readers/doxygen/classes";
import { conversionType, withConversions } from "../../readers/doxygen/conversions";
import { describeWithDoxygen } from "../../readers/doxygen/describe";
import { folded, Library, type OpenFile } from "../../readers/doxygen/library";
import type { Context, Enricher } from "../context";
import { isFile, isFolder } from "../io/files";
import { xmlFile } from "../io/xml-file";
import { isExtensionModule } from "../python/binaries";
import { importBinary } from "../python/import-binary";

export const enrich: Enricher = async (module, _input, context) => {
  const library =
    libraries.get(context) ??
    new Library(context.config.doxygen.map((folder) => opener(folder, context)));
  libraries.set(context, library);
  const alone = describeWithDoxygen(module, [], library);
  const written = Object.entries(context.config.implicit_conversions);
  const wanted = [...alone.unknownNames, ...written.flatMap(([, text]) => text.split(/[^\w]+/))];
  const siblings = await siblingsThatMayWrap(wanted, module, context);
  const { module: described, classes } =
    siblings.length > 0 ? describeWithDoxygen(module, siblings, library) : alone;
  if (written.length === 0) return described;
  const conversions = written.map(
    ([key, text]) => [key, parseConversion(key, text, classes.all, context)] as const,
  );
  return withConversions(described, new Map(conversions));
};

/** One binary may hold several modules, and they share what was read. */
const libraries = new WeakMap<Context, Library>();

function opener(given: string, context: Context): OpenFile {
  const candidates = [given, join(given, "xml")];
  for (const each of candidates) context.dependOn(join(each, "index.xml"));
  const folder = candidates.find((each) => isFile(join(each, "index.xml")));
  if (folder) return (name) => xmlFile(join(folder, `${name}.xml`), context);
  const cause = isFolder(given) ? "this folder has no index.xml" : "there is no such folder";
  throw new Failure(
    "bad-description",
    `${cause}. Run doxygen with GENERATE_XML = YES, and name the folder that it writes.`,
    given,
  );
}

/**
 * A library's types cross its modules: `pxr.Usd` takes an `SdfPath`, which `pxr.Sdf` wraps. So the
 * other binaries of the package are read too, but only those whose name starts a wanted C++ name.
 */
async function siblingsThatMayWrap(
  cppNames: string[],
  module: Module,
  context: Context,
): Promise<Module[]> {
  if (!module.file || !module.name.includes(".")) return [];
  const top = firstPart(module.name);
  const starts = cppNames.flatMap((name) => name.split("::")).map(folded);
  const siblings: Module[] = [];
  for (const path of binariesUnder(join(context.modulePathOf(module.file).root, top), 2)) {
    const words = prefixesOf(context.modulePathOf(path).name).filter(
      (word) => word && word !== folded(top),
    );
    if (
      path === module.file ||
      !words.some((word) => starts.some((start) => start.startsWith(word)))
    )
      continue;
    try {
      siblings.push(...(await importBinary({ path }, context)).modules);
    } catch (error) {
      // Its types stay unknown. It is reported when its own stub is made.
      if (!(error instanceof Failure)) throw error;
    }
  }
  return siblings;
}

function binariesUnder(folder: string, depth: number): string[] {
  const paths = isFolder(folder)
    ? readdirSync(folder)
        .sort()
        .map((name) => join(folder, name))
    : [];
  return paths.flatMap((path) =>
    isExtensionModule(path) ? [path] : depth > 0 ? binariesUnder(path, depth - 1) : [],
  );
}

function parseConversion(
  key: string,
  text: string,
  classes: readonly Name[],
  { root }: Context,
): Expression {
  const type = conversionType(text, classes);
  if (type) return type;
  const message = `\`implicit_conversions\` gives ${JSON.stringify(text)} for \`${key}\`, which is not one known type. Write it with its module, such as \`pkg.Thing\`.`;
  throw new Failure("bad-configuration", message, root);
}
