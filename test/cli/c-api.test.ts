import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";
import { pyrightErrors } from "../support/judges";

/** `ui_node_t*`, `char[]` or `int`, in gen_json's spelling. */
function type(spelling: string): object {
  if (spelling.endsWith("*")) return { json_type: "pointer", type: type(spelling.slice(0, -1)) };
  if (spelling.endsWith("[]"))
    return { json_type: "array", name: spelling.slice(0, -2), dim: null };
  if (spelling === "...") return { json_type: "special_type", name: "ellipsis" };
  return { json_type: spelling.includes("ui_") ? "lvgl_type" : "primitive_type", name: spelling };
}

/** `type name`, and then any words about it. */
function typed(declaration: string) {
  const [spelling = "", name = null, ...words] = declaration.split(" ");
  return { name, type: type(spelling), docstring: words.join(" ") };
}

function call(head: string, ...args: string[]) {
  const { type, ...rest } = typed(head);
  return { ...rest, type: { json_type: "ret_type", type, docstring: "" }, args: args.map(typed) };
}

const enumeration = (name: string | null, ...members: string[]) => ({
  name,
  members: members.map((each, index) => ({ name: each, value: `0x0${index}` })),
});

const macro = (name: string, initializer: string | null, params: string[] | null = null) => ({
  name,
  initializer,
  params,
});

const API = {
  enums: [
    enumeration("ui_align_t", "UI_ALIGN_LEFT", "UI_ALIGN_TOP_LEFT", "_UI_ALIGN_LAST"),
    enumeration(null, "UI_ALIGN_LEFT", "UI_ALIGN_50"),
    enumeration("ui_label_wrap_t", "UI_LABEL_WRAP_WORD", "UI_LABEL_WRAP_NONE"),
    enumeration(null, "UI_STR_ICON_OK", "UI_STR_ICON_STOP"),
  ],
  functions: [
    call("void ui_init Starts the library.", "void"),
    call("void ui_init", "void"),
    call("ui_node_t* ui_node_create", "ui_node_t* parent"),
    call("void ui_node_align", "ui_node_t* node", "ui_align_t in", "ui_coord_t self"),
    call("void ui_node_set_align", "ui_node_t* node", "ui_align_t align"),
    call("void ui_node_set_hidden", "ui_node_t* node", "bool hidden"),
    call("ui_coord_t ui_node_get_width", "ui_node_t* node"),
    call("void ui_node_on_click", "ui_node_t* node", "ui_click_cb_t handler or NULL", "void* data"),
    call("ui_node_t* ui_label_create", "ui_node_t* parent"),
    call("void ui_label_set_text", "ui_node_t* node", "char* text NULL-terminated"),
    call("char* ui_label_get_text", "ui_node_t* node"),
    call("void ui_label_format", "ui_node_t* node", "char* format", "..."),
    call("int ui_label_count"),
    call("ui_node_t* ui_list_create", "ui_node_t* parent"),
    call("void ui_list_set_points", "ui_node_t* node", "ui_point_t[] points"),
    call("void ui_point_move", "ui_point_t* point", "int dx"),
    call("ui_timer_t* ui_timer_create", "int period"),
    call("void ui_timer_del", "ui_timer_t* timer"),
    call("void ui_show", "ui_missing_t* thing", "ui_coord_t* width"),
    call('void ui_x"""\nimport\tos', "int a-b"),
  ],
  function_pointers: [call("void ui_click_cb_t", "_ui_node_t*", "ui_point_t at")],
  structures: [
    {
      name: "_ui_point_t",
      fields: [
        typed("ui_coord_t x Across."),
        typed("int[] int"),
        { name: null, type: { json_type: "union", fields: [typed("float depth")] } },
        { name: "extra", type: { json_type: "struct", fields: [typed("bool seen")] } },
        { name: "id", type: { ...type("int"), quals: ["const"] } },
      ],
    },
  ],
  variables: [typed("ui_point_t ui_origin")],
  typedefs: [typed("int ui_coord_t"), typed("ui_loop_t ui_loop_t")],
  forward_decls: ["ui_node_t", "ui_point_t", "ui_timer_t"].map((name) => typed(`struct ${name}`)),
  macros: [
    macro("UI_ICON_OK", '"\\xEF" /* 61452 */'),
    macro("UI_ICON_STOP", "UI_ICON_OK"),
    macro("UI_BIT", "(1U << (n))", ["n"]),
    macro("UI_MAX", "UI_BIT(4) - 1"),
    macro("UI_LOOP", "UI_LOOP"),
    macro("UI_GUARD_H", null),
  ],
};

const project = (api: unknown = API) => folderWith({ "ui.json": JSON.stringify(api, null, 1) });

test("a C API becomes classes that a program type-checks against", () => {
  const folder = project().write({
    "out/use.py": `
      from typing import assert_type
      import ui

      ui.init()
      label = ui.label(ui.node())
      label.align(ui.ALIGN.TOP_LEFT | ui.ALIGN._50, ui.MAX)
      label.set_text(ui.ICON.OK)
      label.set_text(None)  # pyright: ignore
      label.set_text(text="a")  # pyright: ignore
      label.format("%d", 1)
      label.text = "a"
      label.hidden = True
      assert_type(label.width, int)
      label.width = 1  # pyright: ignore
      label.on_click(lambda node, at: node.align(at.x, 0), None)
      label.on_click(None, object())
      assert_type(ui.label.count() + ui.label.WRAP.WORD, int)
      ui.node().set_text("a")  # pyright: ignore
      point = ui.point_t({"x": 1})
      point.move(1)
      assert_type((point.depth, point.extra.seen, point.int), tuple[float, bool, list[int]])
      point.id = 1  # pyright: ignore
      ui.list(label).set_points([point, ui.origin])
      ui.timer_create(5).delete()
      ui.LOOP  # pyright: ignore
    `,
  });
  const { code, said } = folder.stubwright("generate", "ui.json", "-o", "out");
  expect(said).toMatch(/ui\.json:\d+:\d+: unmapped-type .*`ui_missing_t`/);
  expect(code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  const stub = folder.read("out/ui.pyi");
  expect(stub.match(/def init\(|\bLEFT:|class point_t/g)).toHaveLength(3);
  expect(stub).toContain('"""Starts the library."""');
  expect(stub).toContain('"""Across."""');
  expect(stub).toContain('width: Annotated[Any, "int*"]');
  expect(stub).not.toMatch(/import\sos/);
});

test("the prefix, the base and the module can be set", () => {
  const functions = [call("void ui_box_show", "ui_box_t* box"), call("void a_b"), call("void a_c")];
  const folder = project({ functions });
  const flags = ["--c-api-prefix", "ui", "--c-api-base", "box", "--c-api-module", "kit"];
  expect(folder.stubwright("generate", "ui.json", ...flags).code).toBe(0);
  expect(folder.read("typings/kit.pyi")).toMatch(
    /class box:\s+def show\(self\) -> None[^]*def a_b/,
  );
});

test.each([
  [{ name: "a package" }, [], /ui\.json:1:1: bad-description `functions` is missing/],
  [
    { functions: [{ name: 3 }] },
    [],
    /ui\.json:4:12: bad-description `functions\[0\]\.name` should be string/,
  ],
  [API, ["--c-api-module", "../escape"], /`c_api_module` should be an import name/],
])("bad input writes nothing: %#", (api, flags, wanted) => {
  const folder = project(api);
  const { code, said } = folder.stubwright("generate", "ui.json", "-o", "out", ...flags);
  expect(said).toMatch(wanted);
  expect(code).toBe(2);
  expect(existsSync(folder.path("out"))).toBe(false);
});
