// The orders that isort and ruff want for imports, `__all__` and `__slots__`.

/** By code point, with runs of digits compared as numbers. */
export function naturalOrder(left: string, right: string): number {
  const [first, second] = [padded(left), padded(right)];
  return Number(first > second) - Number(first < second);
}

export const moduleOrder = (left: string, right: string): number =>
  naturalOrder(left.toLowerCase(), right.toLowerCase()) || naturalOrder(left, right);

/** Constants, then classes, then the rest. */
export const memberOrder = (left: string, right: string): number =>
  rankOf(left) - rankOf(right) || moduleOrder(left, right);

/** Like `memberOrder`, but case counts. */
export const exportOrder = (left: string, right: string): number =>
  rankOf(left) - rankOf(right) || naturalOrder(left, right);

/** A number that starts with zero is compared digit by digit. */
const padded = (name: string): string =>
  name.replace(/\d+/g, (digits) =>
    digits[0] === "0" ? `0${digits}` : `1${digits.padStart(24, "0")}`,
  );

function rankOf(name: string): number {
  if (name === "*") return -1;
  if (name.length > 1 && /\p{Lu}/u.test(name) && !/\p{Ll}/u.test(name)) return 0;
  return /^\p{Lu}/u.test(name) ? 1 : 2;
}
