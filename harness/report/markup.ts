/** A template tag for HTML, SVG and XML. Every value is escaped and made printable, unless it is itself `Markup`. */
import { printable } from "./plain-text.ts";

export class Markup {
  readonly source: string;

  /** `source` is trusted as it stands. */
  constructor(source: string) {
    this.source = source;
  }
}

/** `false` and `undefined` give nothing, so that a part can be written `condition && part`. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + render(values[index - 1]) + part));
}

function render(value: Content): string {
  if (value === false || value === undefined) return "";
  if (value instanceof Markup) return value.source;
  if (typeof value === "object") return value.map(render).join("");
  return printable(String(value)).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}
