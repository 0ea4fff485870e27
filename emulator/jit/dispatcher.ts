/** The loop that goes from region to region without leaving WebAssembly. It takes and returns what a region does. */
import {
  Control,
  Field,
  JOURNAL_TLB,
  JUMP_ENTRIES,
  JUMP_SHIFT,
  Jump,
  ROUTE_HASH,
  ROUTE_HASH_BITS,
  ROUTE_SHIFT,
  ROUTES,
  Route,
  TLB_BYTES,
} from "../layout.ts";
import { Code, type Compiled, i32, i64, type Label, Type } from "./wasm.ts";
import { BUDGET, EXIT_BITS, EXIT_MASK, Exit } from "./writer.ts";

/** `table` holds the regions by number. `Exit.jump` means that there is none for `pc`, and `Exit.remap` no route. */
export function compileDispatcher(memory: WebAssembly.Memory, table: WebAssembly.Table): Compiled {
  const code = new Code();
  const pc = code.local(Type.i64);
  const jump = code.local(Type.i32);
  const region = code.local(Type.i32);
  const result = code.local(Type.i32);
  code.get(BUDGET).i32(EXIT_BITS).op(i32.shl).set(result);
  const done = code.block();
  const again = code.loop();
  code.i32(0).load(Field.pc).tee(pc).op(i32.wrap);
  code.i32(JUMP_SHIFT - 1).op(i32.shl);
  code.i32((JUMP_ENTRIES - 1) << JUMP_SHIFT).op(i32.and);
  code.i32(0).loadWord(Control.jumps).op(i32.add).tee(jump);
  code.load(Jump.pc).get(pc).op(i64.ne).brIf(done);
  code.get(jump).loadWord(Jump.region).tee(region).op(i32.eqz).brIf(done);
  code.get(result).i32(EXIT_BITS).op(i32.shrU).get(region).callIndirect().tee(result);
  code.i32(EXIT_MASK).op(i32.and).op(i32.eqz).brIf(again);
  code.get(result).i32(EXIT_MASK).op(i32.and).i32(Exit.remap).op(i32.ne).brIf(done);
  emitRoute(code, done);
  code.get(result).i32(~EXIT_MASK).op(i32.and).set(result).br(again);
  code.end().end().get(result);
  return code.compile("dispatch", memory, table);
}

/** Switches to the hart's address space, if it has a route. The journal's TLB is not to be switched from. */
function emitRoute(code: Code, none: Label): void {
  const route = code.local(Type.i32);
  const tlb = code.local(Type.i32);
  code.i32(0).loadWord(Control.tlb).i32(JOURNAL_TLB).op(i32.eq).brIf(none);
  code.i32(0).loadWord(Field.satp).i32(ROUTE_HASH).op(i32.mul);
  code.i32(32 - ROUTE_HASH_BITS).op(i32.shrU);
  code.i32(4).op(i32.mul).i32(0).loadWord(Field.privilege).op(i32.add).i32(ROUTE_SHIFT).op(i32.shl).tee(route);
  code.load(ROUTES + Route.satp);
  code.i32(0).load(Field.satp).op(i64.ne).brIf(none);
  code.get(route).loadWord(ROUTES + Route.tlb);
  code.tee(tlb).op(i32.eqz).brIf(none);
  code.i32(0).get(tlb).storeWord(Control.tlb);
  code.i32(0).get(tlb).i32(TLB_BYTES).op(i32.add).storeWord(Control.jumps);
  code.i32(0).i32(1).storeWord(Control.switched);
}
