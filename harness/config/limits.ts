/** The ranges that flags and `autograde.yaml` share. Apart from the schema, so that reading flags needs no zod. */

export const MAX_SEED = 2 ** 32 - 1;

/** A day, which also keeps every timer within Node's 32-bit milliseconds. */
export const MAX_HOST_SECONDS = 86_400;
