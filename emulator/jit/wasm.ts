/** A small emitter of WebAssembly (core specification, "Binary Format"): one function from `i32` to `i32` a module. */

export const Type = { none: 0x40, i32: 0x7f, i64: 0x7e } as const;
export type Type = (typeof Type)[keyof typeof Type];

/** Instructions that take all their operands from the stack. */
export const i32 = {
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  ltU: 0x49,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  divU: 0x6e,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shrU: 0x76,
  wrap: 0xa7,
} as const;
export const i64 = {
  eqz: 0x50,
  eq: 0x51,
  ne: 0x52,
  ltS: 0x53,
  ltU: 0x54,
  gtS: 0x55,
  gtU: 0x56,
  geS: 0x59,
  geU: 0x5a,
  add: 0x7c,
  sub: 0x7d,
  mul: 0x7e,
  divS: 0x7f,
  divU: 0x80,
  remS: 0x81,
  remU: 0x82,
  and: 0x83,
  or: 0x84,
  xor: 0x85,
  shl: 0x86,
  shrS: 0x87,
  shrU: 0x88,
  extendU: 0xad,
  extend32S: 0xc4,
} as const;
export const any = { unreachable: 0x00, return: 0x0f, drop: 0x1a, select: 0x1b } as const;
export type Operator = (typeof i32)[keyof typeof i32] | (typeof i64)[keyof typeof i64] | (typeof any)[keyof typeof any];

/** Loads to and stores from an `i64`, by size in bytes. */
const SIGNED_LOADS: Readonly<Record<number, number>> = { 1: 0x30, 2: 0x32, 4: 0x34, 8: 0x29 };
const UNSIGNED_LOADS: Readonly<Record<number, number>> = { 1: 0x31, 2: 0x33, 4: 0x35, 8: 0x29 };
const STORES: Readonly<Record<number, number>> = { 1: 0x3c, 2: 0x3d, 4: 0x3e, 8: 0x37 };
const Byte = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  callIndirect: 0x11,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  loadWord: 0x28,
  storeWord: 0x36,
  i32: 0x41,
  i64: 0x42,
  prefix: 0xfc,
  copy: 10,
  fill: 11,
} as const;
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_NAMES = 1;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;

export type Local = number & { readonly local: unique symbol };
export type Label = number & { readonly label: unique symbol };
export type Compiled = (argument: number) => number;

export const PARAMETER = 0 as Local;

/** The body of a function. Each method appends one instruction. */
export class Code {
  private bytes = new Uint8Array(4096);
  private length = 0;
  private depth = 0;
  private readonly locals: Type[] = [];

  local(type: Type): Local {
    return this.locals.push(type) as Local;
  }

  op(operator: Operator): this {
    return this.byte(operator);
  }

  i32(value: number): this {
    return this.byte(Byte.i32).signed(value | 0);
  }

  /** Any safe integer. */
  i64(value: number): this {
    return this.byte(Byte.i64).signed(value);
  }

  /** An `i64` of any size. */
  wide(value: bigint): this {
    let rest = BigInt.asIntN(64, value);
    for (this.byte(Byte.i64); rest >= 64n || rest < -64n; rest >>= 7n) this.byte(Number(rest & 127n) | 128);
    return this.byte(Number(rest & 127n));
  }

  get(local: Local): this {
    return this.byte(Byte.get).unsigned(local);
  }

  set(local: Local): this {
    return this.byte(Byte.set).unsigned(local);
  }

  tee(local: Local): this {
    return this.byte(Byte.tee).unsigned(local);
  }

  load(offset: number, size = 8, signed = true): this {
    return this.access((signed ? SIGNED_LOADS : UNSIGNED_LOADS)[size], offset);
  }

  store(offset: number, size = 8): this {
    return this.access(STORES[size], offset);
  }

  /** To an `i32`. */
  loadWord(offset: number): this {
    return this.access(Byte.loadWord, offset);
  }

  storeWord(offset: number): this {
    return this.access(Byte.storeWord, offset);
  }

  /** Takes the destination, the byte and the length. */
  fill(): this {
    return this.byte(Byte.prefix).byte(Byte.fill).byte(0);
  }

  /** Takes the destination, the source and the length. */
  copy(): this {
    return this.byte(Byte.prefix).byte(Byte.copy).byte(0).byte(0);
  }

  block(result: Type = Type.none): Label {
    return this.open(Byte.block, result);
  }

  loop(): Label {
    return this.open(Byte.loop, Type.none);
  }

  if(result: Type = Type.none): this {
    this.open(Byte.if, result);
    return this;
  }

  else(): this {
    return this.byte(Byte.else);
  }

  end(): this {
    this.depth--;
    return this.byte(Byte.end);
  }

  br(label: Label): this {
    return this.byte(Byte.br).unsigned(this.depth - label);
  }

  brIf(label: Label): this {
    return this.byte(Byte.brIf).unsigned(this.depth - label);
  }

  /** Takes the argument and an index in the table. */
  callIndirect(): this {
    return this.byte(Byte.callIndirect).byte(0).byte(0);
  }

  /** `title` is what a profiler calls the function. */
  compile(title: string, memory: WebAssembly.Memory, table?: WebAssembly.Table): Compiled {
    const imports = [[...name("memory"), Kind.memory, 0, 0]];
    if (table) imports.push([...name("table"), Kind.table, FUNCTION_REFERENCE, 0, 0]);
    const locals = vector(this.locals.map((type) => [1, type]));
    const bodySize = locals.length + this.length + 1;
    const bodies = [1, ...leb(bodySize)];
    const head = PREAMBLE.concat(
      section(Section.type, vector([[FUNCTION_TYPE, 1, Type.i32, 1, Type.i32]])),
      section(Section.import, vector(imports.map((entry) => name("host").concat(entry)))),
      section(Section.function, vector([[0]])),
      section(Section.export, vector([[...name("run"), Kind.function, 0]])),
      Section.code,
      leb(bodies.length + bodySize),
      bodies,
      locals,
    );
    const names = name("name").concat(section(FUNCTION_NAMES, vector([[0, ...name(title)]])));
    const tail = [Byte.end, ...section(Section.custom, names)];
    const binary = new Uint8Array(head.length + this.length + tail.length);
    binary.set(head);
    binary.set(this.bytes.subarray(0, this.length), head.length);
    binary.set(tail, head.length + this.length);
    const host: WebAssembly.ModuleImports = table ? { memory, table } : { memory };
    return new WebAssembly.Instance(new WebAssembly.Module(binary), { host }).exports.run as Compiled;
  }

  private open(opcode: number, result: Type): Label {
    this.byte(opcode).byte(result);
    return ++this.depth as Label;
  }

  private access(opcode: number, offset: number): this {
    return this.byte(opcode).byte(0).unsigned(offset);
  }

  private byte(value: number): this {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(4 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes[this.length++] = value;
    return this;
  }

  private unsigned(value: number): this {
    let rest = value;
    for (; rest >= 128; rest >>>= 7) this.byte((rest & 127) | 128);
    return this.byte(rest);
  }

  private signed(value: number): this {
    let rest = value;
    for (; rest >= 64 || rest < -64; rest = Math.floor(rest / 128)) this.byte((rest & 127) | 128);
    return this.byte(rest & 127);
  }
}

function leb(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...leb(value >>> 7)];
}

function name(text: string): number[] {
  return [text.length, ...Buffer.from(text)];
}

function vector(items: readonly number[][]): number[] {
  return leb(items.length).concat(...items);
}

function section(id: number, contents: number[]): number[] {
  return [id].concat(leb(contents.length), contents);
}
