/**
 * A 16550A serial port with an infinitely fast line. Registers are named as in the PC16550D data sheet.
 *
 * Typed bytes wait on the far side of the line until the guest reads them, so neither an overrun nor the FIFO reset
 * with which a driver starts can lose one.
 *
 * The interrupt wire is driven again after each event, even at the same level, because the PLIC takes each call as
 * a request: see plic.ts.
 */
import type { Device, InterruptLine } from "./device.ts";

export const UART_SIZE = 8;

const Register = { DATA: 0, IER: 1, IIR_FCR: 2, LCR: 3, MCR: 4, LSR: 5, MSR: 6, SCR: 7 } as const;
const IER = { RECEIVED: 0x01, THR_EMPTY: 0x02, MASK: 0x0f } as const;
const IIR = { NONE: 0x01, THR_EMPTY: 0x02, RECEIVED: 0x04, TIMEOUT: 0x0c, FIFOS_ON: 0xc0 } as const;
const FCR = { ENABLE: 0x01, CLEAR_RECEIVER: 0x02, CLEAR_TRANSMITTER: 0x04, KEPT: 0xc9, TRIGGER_SHIFT: 6 } as const;
const LCR_DLAB = 0x80;
const MCR = { DTR: 0x01, RTS: 0x02, OUT1: 0x04, OUT2: 0x08, LOOP: 0x10, MASK: 0x1f } as const;
const LSR = { DATA_READY: 0x01, THR_EMPTY: 0x20, TRANSMITTER_EMPTY: 0x40 } as const;
const MSR = { CTS: 0x10, DSR: 0x20, RI: 0x40, DCD: 0x80 } as const;
const FIFO_DEPTH = 16;
const TRIGGER_LEVELS = [1, 4, 8, 14];
const RESET_DIVISOR = 12;

export interface UartState {
  ier: number;
  fcr: number;
  lcr: number;
  mcr: number;
  scr: number;
  divisor: number;
  thrInterrupt: boolean;
  /** Never changed in place, so that copies of the state can share it. */
  typed: Uint8Array;
  /** What the guest sent to itself in loopback mode. Never changed in place. */
  looped: readonly number[];
}

export class Uart implements Device<UartState> {
  private state: UartState = {
    ier: 0,
    fcr: 0,
    lcr: 0,
    mcr: MCR.OUT2,
    scr: 0,
    divisor: RESET_DIVISOR,
    thrInterrupt: false,
    typed: new Uint8Array(0),
    looped: [],
  };

  /** `output` gets each byte that the guest sends. */
  constructor(
    private readonly interrupt: InterruptLine,
    private readonly output: (byte: number) => void,
  ) {}

  /** Queues input. The bytes are copied. */
  type(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const { typed } = this.state;
    this.state.typed = new Uint8Array(typed.length + bytes.length);
    this.state.typed.set(typed);
    this.state.typed.set(bytes, typed.length);
    this.driveInterrupt();
  }

  read(offset: number, _size: number): number {
    const { state } = this;
    const latched = state.lcr & LCR_DLAB;
    switch (offset) {
      case Register.DATA:
        return latched ? state.divisor & 0xff : this.receive();
      case Register.IER:
        return latched ? state.divisor >> 8 : state.ier;
      case Register.IIR_FCR:
        return this.identifyInterrupt();
      case Register.LCR:
        return state.lcr;
      case Register.MCR:
        return state.mcr;
      case Register.LSR:
        return LSR.THR_EMPTY | LSR.TRANSMITTER_EMPTY | (this.waiting() > 0 ? LSR.DATA_READY : 0);
      case Register.MSR:
        return this.modemStatus();
      case Register.SCR:
        return state.scr;
      default:
        return 0;
    }
  }

  write(offset: number, _size: number, value: number): void {
    const { state } = this;
    const latched = state.lcr & LCR_DLAB;
    const byte = value & 0xff;
    switch (offset) {
      case Register.DATA:
        if (latched) state.divisor = (state.divisor & 0xff00) | byte;
        else this.transmit(byte);
        break;
      case Register.IER:
        if (latched) state.divisor = (state.divisor & 0xff) | (byte << 8);
        else this.enableInterrupts(byte & IER.MASK);
        break;
      case Register.IIR_FCR:
        this.controlFifos(byte);
        break;
      case Register.LCR:
        state.lcr = byte;
        break;
      case Register.MCR:
        this.controlModem(byte & MCR.MASK);
        break;
      case Register.SCR:
        state.scr = byte;
        break;
    }
  }

  save(): UartState {
    return { ...this.state };
  }

  restore(state: UartState): void {
    this.state = { ...state };
  }

  /** Loopback mode disconnects the line. */
  private waiting(): number {
    const { looped, typed, mcr } = this.state;
    return looped.length + (mcr & MCR.LOOP ? 0 : typed.length);
  }

  private receive(): number {
    const { state } = this;
    let byte = 0;
    if (state.looped.length > 0) {
      byte = state.looped[0];
      state.looped = state.looped.slice(1);
    } else if (this.waiting() > 0) {
      byte = state.typed[0];
      state.typed = state.typed.subarray(1);
    }
    this.driveInterrupt();
    return byte;
  }

  private transmit(byte: number): void {
    const { state } = this;
    const looping = state.mcr & MCR.LOOP;
    if (looping) state.looped = state.fcr & FCR.ENABLE ? [...state.looped, byte].slice(0, FIFO_DEPTH) : [byte];
    state.thrInterrupt = true;
    this.driveInterrupt();
    if (!looping) this.output(byte);
  }

  private enableInterrupts(ier: number): void {
    const { state } = this;
    const changed = state.ier ^ ier;
    state.ier = ier;
    if (changed & IER.THR_EMPTY) state.thrInterrupt = (ier & IER.THR_EMPTY) !== 0;
    if (changed) this.driveInterrupt();
  }

  private controlFifos(fcr: number): void {
    const { state } = this;
    const switched = (state.fcr ^ fcr) & FCR.ENABLE;
    if (switched || fcr & FCR.CLEAR_RECEIVER) state.looped = [];
    if (switched || fcr & FCR.CLEAR_TRANSMITTER) state.thrInterrupt = true;
    state.fcr = fcr & FCR.KEPT;
    this.driveInterrupt();
  }

  private controlModem(mcr: number): void {
    const before = this.waiting();
    this.state.mcr = mcr;
    if (this.waiting() !== before) this.driveInterrupt();
  }

  private modemStatus(): number {
    const { mcr } = this.state;
    if (!(mcr & MCR.LOOP)) return MSR.DCD | MSR.DSR | MSR.CTS;
    return (
      (mcr & MCR.RTS ? MSR.CTS : 0) |
      (mcr & MCR.DTR ? MSR.DSR : 0) |
      (mcr & MCR.OUT1 ? MSR.RI : 0) |
      (mcr & MCR.OUT2 ? MSR.DCD : 0)
    );
  }

  private identifyInterrupt(): number {
    const cause = this.cause();
    if (cause === IIR.THR_EMPTY) {
      this.state.thrInterrupt = false;
      this.driveInterrupt();
    }
    return cause | (this.state.fcr & FCR.ENABLE ? IIR.FIFOS_ON : 0);
  }

  /** On a line this fast, the time-out for a FIFO below its trigger level has always passed. */
  private cause(): number {
    const { ier, fcr, thrInterrupt } = this.state;
    const waiting = this.waiting();
    if (ier & IER.RECEIVED && waiting > 0) {
      const belowTrigger = fcr & FCR.ENABLE && waiting < TRIGGER_LEVELS[fcr >> FCR.TRIGGER_SHIFT];
      return belowTrigger ? IIR.TIMEOUT : IIR.RECEIVED;
    }
    return ier & IER.THR_EMPTY && thrInterrupt ? IIR.THR_EMPTY : IIR.NONE;
  }

  private driveInterrupt(): void {
    this.interrupt(this.cause() !== IIR.NONE);
  }
}
