/**
 * The address spaces that were selected lately, by `satp` and privilege, so that translated code can switch to one by
 * itself. All of them agree with the running hart in the other things that make an address space.
 */
import type { Hart } from "../cpu/hart.ts";
import { Field, ROUTE_HASH, ROUTE_HASH_BITS, ROUTE_SHIFT, ROUTES, ROUTES_BYTES, Route } from "../layout.ts";
import type { AddressSpace } from "./address-space.ts";
import { Pmp } from "./pmp.ts";

export class Routes {
  private status = 0;
  private pmp = Pmp.UNCONFIGURED;

  constructor(private readonly words: Int32Array) {}

  /** `space` is the hart's, below machine mode. `status` is its SUM and MXR. */
  add(hart: Hart, status: number, space: AddressSpace): void {
    const { words } = this;
    if (status !== this.status || (hart.pmp !== this.pmp && hart.pmp.key !== this.pmp.key)) this.clear();
    this.status = status;
    this.pmp = hart.pmp;
    const low = hart.word(Field.satp);
    const index = (Math.imul(low, ROUTE_HASH) >>> (32 - ROUTE_HASH_BITS)) * 4 + hart.privilege;
    const route = (ROUTES + (index << ROUTE_SHIFT)) >> 2;
    words[route + (Route.satp >> 2)] = low;
    words[route + (Route.satp >> 2) + 1] = hart.word(Field.satp + 4);
    words[route + (Route.tlb >> 2)] = space.tlb;
  }

  clear(): void {
    this.words.fill(0, ROUTES >> 2, (ROUTES + ROUTES_BYTES) >> 2);
  }
}
