/** An RV64GC machine on the layout of QEMU's `virt` board. It knows nothing of xv6 or of grading. */
export { Machine } from "./machine.ts";
export * from "./types.ts";
