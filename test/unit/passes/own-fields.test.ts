import { expect, test } from "vitest";
import { folderWith } from "../../support/folder";
import { pyrightErrors } from "../../support/judges";

test("own field specifiers, converters and computed fields shape a class as in the source", () => {
  const folder = folderWith({
    "shop/__init__.py": "",
    "shop/base.py": `
      from typing import Any, dataclass_transform
      def slot(kind: type, *, init: bool = True, factory: Any = None) -> Any: ...
      @dataclass_transform(field_specifiers=(slot,))
      def record[T](cls: type[T]) -> type[T]: ...`,
    "shop/items.py": `
      import attrs, pydantic
      from .base import record, slot
      @record
      class Item:
          key: int = slot(int, init=False)
          name: str = slot(str)
          tags: list[str] = slot(list, factory=lambda: [])
          count: int = 1
      def _cents(text: str) -> int: ...
      @attrs.define
      class Price:
          cents: int = attrs.field(converter=_cents)
          note: str = attrs.field(converter=lambda value: str(value), default="")
      class Box(pydantic.BaseModel):
          @pydantic.computed_field
          def volume(self) -> int: ...`,
    "out/use.py": `
      from shop.items import Box, Item, Price
      Item("pen")
      Item()  # pyright: ignore
      Item(key=1, name="pen")  # pyright: ignore
      Price("1.50", 3).cents.bit_length()
      Price(150)  # pyright: ignore
      Box().volume.bit_length()`,
  });
  expect(folder.stubwright("generate", "shop", "-o", "out").code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});
