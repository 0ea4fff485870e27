/** Follows the shell through its system calls: when it is at its prompt, and what belongs to each command line. */
import { SYSCALL } from "./abi.ts";
import { ByteLog } from "./byte-log.ts";
import type { Command, Memory, Process, ProcessEnd, SystemCall } from "./types.ts";

const NEWLINE = 10;

export function readsConsole(call: SystemCall | undefined): boolean {
  return call?.number === SYSCALL.read && call.args[0] === 0n;
}

class TypedCommand implements Command {
  readonly processes: Process[] = [];
  readonly written = new ByteLog();
  readonly consoleStart: number;
  consoleEnd: number | undefined;
  /** Whether the shell has read the whole line. */
  taken = false;
  executed = false;
  /** What the shell has written since anyone else did. If it then reads, that was its prompt. */
  shellText = new ByteLog();

  constructor(
    readonly line: string,
    private readonly log: ByteLog,
  ) {
    this.consoleStart = log.length;
  }

  get finished(): boolean {
    return this.consoleEnd !== undefined;
  }

  get output(): string {
    return this.written.text() + this.shellText.text();
  }

  get console(): string {
    return this.log.text(this.consoleStart, this.consoleEnd);
  }

  get end(): ProcessEnd | undefined {
    return this.processes[0]?.end;
  }

  /** Moves the shell's text into the output, but for a prompt at its end. */
  settle(prompt = ""): void {
    if (this.shellText.length === 0) return;
    const text = this.shellText.text();
    this.written.append(Buffer.from(text.endsWith(prompt) ? text.slice(0, text.length - prompt.length) : text));
    this.shellText = new ByteLog();
  }
}

/** One is made at each reset, when the shell is at its first prompt. */
export class Shell {
  private command: TypedCommand | undefined;
  private readonly commandOf = new Map<Process, TypedCommand>();

  constructor(
    private process: Process,
    private readonly prompt: string,
    private readonly log: ByteLog,
    private readonly memory: Memory,
  ) {}

  get atPrompt(): boolean {
    return (this.command?.finished ?? true) && !this.process.end && readsConsole(this.process.call);
  }

  begin(line: string): Command {
    this.command = new TypedCommand(line, this.log);
    return this.command;
  }

  created(process: Process): void {
    const command =
      process.parent === this.process ? this.command : process.parent && this.commandOf.get(process.parent);
    if (!command) return;
    command.processes.push(process);
    this.commandOf.set(process, command);
  }

  called(call: SystemCall): void {
    const { command } = this;
    if (call.process !== this.process) {
      const owner = call.text && this.commandOf.get(call.process);
      owner?.settle();
      if (call.text) owner?.written.append(call.text);
    } else if (command?.taken && !command.finished) {
      if (call.text) command.shellText.append(call.text);
      if (!readsConsole(call)) return;
      command.settle(this.prompt);
      command.consoleEnd = this.log.length;
    }
  }

  returned(call: SystemCall): void {
    const { process } = call;
    if (call.number === SYSCALL.exec && call.result === 0n) {
      const command = this.commandOf.get(process);
      if (command) command.executed = true;
      // Init starts a new shell when the old one has died.
      else if (process.parent === this.process.parent && process.name === this.process.name) this.process = process;
    } else if (process === this.process && this.command && readsConsole(call)) {
      const count = Math.min(Math.max(Number(call.result), 0), 4096);
      if (this.memory.read(process, Number(call.args[1]), count)?.includes(NEWLINE)) this.command.taken = true;
    }
  }
}
