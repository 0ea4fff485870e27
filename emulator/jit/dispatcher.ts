/** The loop that goes from region to region without leaving WebAssembly. It takes and returns what a region does. */
import { Control, Field, JUMP_ENTRIES, JUMP_SHIFT, Jump } from "../layout.ts";
import { any, Code, type Compiled, i32, i64, Type } from "./wasm.ts";
import { BUDGET, EXIT_BITS, EXIT_MASK } from "./writer.ts";

/** `table` holds the regions by number. `Exit.jump` means that the jump table has none for `pc`. */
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
  code.end().end().get(result).op(any.return);
  return code.compile("dispatch", memory, table);
}
