/** Apart from the reader of assignments, so that naming it loads no YAML. */
export const DEFAULT_ASSIGNMENT = "os-p3";
