/** Names a part of a variable as a C expression. */
import type { CType, Variable } from "./types.ts";

/** The outermost part that starts at the address and has `size` bytes; failing that, the innermost that covers it. */
export function describePart(variable: Variable, address: number, size: number | undefined): string {
  let { name: expression, type } = variable;
  let offset = address - variable.address;
  while (!(offset === 0 && type.size === size)) {
    const part = partAt(type, offset, size);
    if (!part) break;
    expression += part.selector;
    offset -= part.offset;
    type = part.type;
  }
  return expression;
}

function partAt(
  type: CType,
  offset: number,
  size: number | undefined,
): { selector: string; offset: number; type: CType } | undefined {
  if (type.kind === "array" && type.element.size > 0) {
    const index = Math.floor(offset / type.element.size);
    return { selector: `[${index}]`, offset: index * type.element.size, type: type.element };
  }
  if (type.kind !== "struct") return undefined;
  // A union has several.
  const covering = type.members.filter(
    (member) => offset >= member.offset && offset < member.offset + member.type.size,
  );
  const member =
    covering.find((candidate) => candidate.offset === offset && candidate.type.size === size) ?? covering.at(0);
  return member && { ...member, selector: `.${member.name}` };
}
