/** Text from a project can say anything. These keep it from acting where the editor shows it. */

/** A notification turns `[text](command:...)` into a link, and has no way to escape one. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** Every line is a Python comment, whatever ends it. */
export function asComment(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => `# ${line}\n`)
    .join("");
}

/** Replaces `${name}` in every string of a setting's value. An unknown name is left as it is. */
export function expandVariables(
  value: unknown,
  variables: Record<string, string | undefined>,
): unknown {
  if (typeof value === "string") {
    return value.replace(/\$\{(\w+)\}/g, (written, name: string) =>
      Object.hasOwn(variables, name) ? (variables[name] ?? written) : written,
    );
  }
  if (Array.isArray(value)) return value.map((item) => expandVariables(item, variables));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, expandVariables(item, variables)]),
  );
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
