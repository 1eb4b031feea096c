/** A method that a filled slot gives its class. */
export interface SlotMethod {
  name: string;
  /** After the receiver. */
  parameters: string;
  /** The slot's C function returns the method's result, and is given the receiver first. */
  isDirect: boolean;
}

const direct = (name: string, parameters = ""): SlotMethod => ({
  name: `__${name}__`,
  parameters,
  isDirect: true,
});
const indirect = (name: string, parameters = ""): SlotMethod => ({
  ...direct(name, parameters),
  isDirect: false,
});

const OPERATORS = Object.entries({
  ...{
    add: "add",
    subtract: "sub",
    multiply: "mul",
    remainder: "mod",
    divmod: "divmod",
    power: "pow",
  },
  ...{
    lshift: "lshift",
    rshift: "rshift",
    and: "and",
    xor: "xor",
    or: "or",
    floor_divide: "floordiv",
  },
  ...{ true_divide: "truediv", matrix_multiply: "matmul" },
});

const ASSIGNING = [indirect("setitem", "key, value"), indirect("delitem", "key")];

/** By the field of the type or of one of its tables. Of two that give one method, the later stands. */
export const SLOT_METHODS = new Map<string, SlotMethod[]>([
  ["tp_hash", [indirect("hash")]],
  ["tp_richcompare", "eq ne lt le gt ge".split(" ").map((name) => indirect(name, "value"))],
  ["tp_iter", [direct("iter")]],
  ["tp_iternext", [direct("next")]],
  ["tp_getattr", [indirect("getattr", "name: str")]],
  ["tp_getattro", [indirect("getattr", "name: str")]],
  ["tp_setattro", [indirect("setattr", "name, value")]],
  ["tp_descr_get", [indirect("get", "instance, owner=None")]],
  ["tp_descr_set", [indirect("set", "instance, value"), indirect("delete", "instance")]],
  ["am_await", [direct("await")]],
  ["am_aiter", [direct("aiter")]],
  ["am_anext", [direct("anext")]],
  ["bf_getbuffer", [indirect("buffer", "flags")]],
  ["sq_length", [indirect("len")]],
  ["sq_concat", [direct("add", "value")]],
  ["sq_repeat", [direct("mul", "value: int"), direct("rmul", "value: int")]],
  ["sq_item", [direct("getitem", "key: int")]],
  ["sq_ass_item", ASSIGNING],
  ["sq_contains", [indirect("contains", "key")]],
  ["sq_inplace_concat", [indirect("iadd", "value")]],
  ["sq_inplace_repeat", [indirect("imul", "value: int")]],
  ["mp_length", [indirect("len")]],
  ["mp_subscript", [direct("getitem", "key")]],
  ["mp_ass_subscript", ASSIGNING],
  ...Object.entries({ negative: "neg", positive: "pos", absolute: "abs", invert: "invert" }).map(
    ([slot, name]): [string, SlotMethod[]] => [`nb_${slot}`, [direct(name)]],
  ),
  ..."bool int float index"
    .split(" ")
    .map((name): [string, SlotMethod[]] => [`nb_${name}`, [indirect(name)]]),
  ...OPERATORS.flatMap(([slot, name]): [string, SlotMethod[]][] => {
    const parameters = name === "pow" ? "value, mod=None" : "value";
    return [
      [`nb_${slot}`, [direct(name, parameters), indirect(`r${name}`, parameters)]],
      [`nb_inplace_${slot}`, [indirect(`i${name}`, parameters)]],
    ];
  }),
]);
