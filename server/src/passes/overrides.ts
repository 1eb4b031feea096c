/** A library user's own rule for replacing types. It returns nothing to leave a type alone. */
export type TypeRule = (type: string) => string | undefined;
