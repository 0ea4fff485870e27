/** What planning hands to the tools. Every path and flag in a step has been checked. */

export interface CompileStep {
  source: string;
  /** The source, when it is generated and not the tree's. */
  text?: string;
  /** The object's name, which a linker script may use. */
  output: string;
  flags: string[];
}

export interface LinkStep {
  output: string;
  objects: CompileStep[];
  flags: string[];
  script?: { path: string; text: string };
  libgcc: boolean;
}
