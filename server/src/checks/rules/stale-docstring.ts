import type { Range } from "../../model/finding";
import { docsOfModule } from "../../stubs/merging/doc-source";
import { docstringChanges } from "../../stubs/merging/docstrings";
import { guess, replace } from "../repair";
import { quoted, type Rule } from "../rule";
import { UPDATE_FROM_SOURCE } from "../updating";

export const staleDocstring: Rule = {
  name: "stale-docstring",
  explanation: `A docstring of a hand-written stub differs from the source's. One that only the stub has,
    or that is in a declaration marked \`# stubwright: keep\`, is left alone, and \`stubwright merge\`
    adds those that are missing. "Update from source" replaces the text. It is a guess, since the
    stub's words may be the better ones.`,
  example: {
    file: "example.pyi",
    source: 'def area(side):\n    """The area in square metres."""',
    before: 'def area(side: float) -> float:\n    """The area."""',
    after: 'def area(side: float) -> float:\n    """The area in square metres."""',
  },
  *inPair({ stubTree, stubModule, sourceModule, sourceName }) {
    const spanOf = ({ start, end }: Range) => ({
      start: stubTree.lines.offset(start),
      end: stubTree.lines.offset(end),
    });
    for (const { kind, path, range, edit } of docstringChanges(
      stubTree,
      docsOfModule(sourceModule),
    )) {
      const isAboutTheStub = !path && /\bstubs?\b/i.test(stubModule.doc ?? "");
      if (kind !== "differs" || isAboutTheStub) continue;
      yield {
        at: spanOf(range),
        message: `the docstring of ${path ? quoted(path) : "the module"} differs from the one in ${sourceName}.`,
        repairs: [guess(UPDATE_FROM_SOURCE, replace(spanOf(edit.range), edit.newText))],
      };
    }
  },
};
