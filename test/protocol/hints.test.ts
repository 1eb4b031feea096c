import { expect, test } from "vitest";
import type { InlayHint } from "vscode-languageserver-protocol";
import { Generate, Status } from "../../server/src/lsp/protocol";
import { type Editor, editorWith, RICH } from "./editor";

const SOURCE = `import pathlib, textwrap
class Store:
    def keep(self, place, label):
        self.place = place
        return textwrap.dedent(label)
def start():
    Store().keep(pathlib.Path("here"), "a")
`;

async function hintsIn(editor: Editor, name: string) {
  const hints = await editor.connection.sendRequest<InlayHint[]>("textDocument/inlayHint", {
    textDocument: { uri: editor.uri(name) },
    range: { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } },
  });
  return hints.map(({ position, label }) => ({ position, label }));
}

test("a likely type is a hint, and once accepted it lasts", async () => {
  const editor = await editorWith({ "store.py": SOURCE }, { capabilities: RICH });
  await editor.ask(Generate, "store.py");
  await editor.open("store.pyi");
  expect(editor.text("store.pyi")).toContain("def keep(self, place, label: str)");
  expect(await hintsIn(editor, "store.pyi")).toEqual([
    { position: editor.positionOf("store.pyi", "self, place^"), label: ": Path" },
  ]);

  await editor.act("store.pyi", "Accept `place: Path`");
  expect(await hintsIn(editor, "store.pyi")).toEqual([]);
  await editor.save("store.pyi");
  await editor.save("store.py", SOURCE.replace("place, label)", "place, label, level=1)"));
  await editor.holds(
    "store.pyi",
    "    # stubwright: keep[place]\n    def keep(self, place: pathlib.Path, label: str, level: int = 1)",
  );
  expect(editor.folder.read("store.pyi")).toContain("import pathlib\n");
  expect((await editor.ask(Status, "store.py"))?.state).toBe("current");
});

test("hover says why a type was chosen, and links to the line", async () => {
  const editor = await editorWith({ "store.py": SOURCE }, { capabilities: RICH });
  expect((await editor.hover("store.py", "def ^keep"))?.text).toContain(
    "`label` has this type because it is handed to `textwrap.dedent` " +
      `([line 5](<${editor.uri("store.py")}#L5>))`,
  );
});
