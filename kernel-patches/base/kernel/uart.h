// The 16550 serial port's registers, named as in its data sheet.
#pragma once

#define UART(reg) MMIO(u8, UART_BASE + (reg))

enum { RBR = 0, THR = 0, IER = 1, FCR = 2, LCR = 3, LSR = 5 };
enum { IER_RECEIVED = 0x01, FCR_ENABLE = 0x01, LCR_8N1 = 0x03 };
enum { LSR_RECEIVED = 0x01, LSR_CAN_SEND = 0x20 };
