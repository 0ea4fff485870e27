// System calls, faults and interrupts, between gate.S's way in and its way out.

#include "kernel/kernel.h"

// The PLIC's registers. Each hart has two contexts, and the second is its supervisor's.
#define PLIC_CONTEXT (2 * this_hart()->id + 1)
#define PLIC_PRIORITY(irq) MMIO(u32, PLIC_BASE + 4 * (irq))
#define PLIC_ENABLE MMIO(u32, PLIC_BASE + 0x2000 + 0x80 * PLIC_CONTEXT)
#define PLIC_THRESHOLD MMIO(u32, PLIC_BASE + 0x200000 + 0x1000 * PLIC_CONTEXT)
#define PLIC_CLAIM MMIO(u32, PLIC_BASE + 0x200004 + 0x1000 * PLIC_CONTEXT)

#define GATE_DOOR_SIZE 32
#define ECALL_SIZE 4

extern char gate_page[], gate_doors[], gate_leave[], kernel_fault_vector[];

// Where gate.S saves the registers, for each hart.
struct user_regs *gate_regs[NCPU];

static u64 gate_address(char *label) {
  return GATE_VA + (label - gate_page);
}

void trap_init_hart(void) {
  csr_write(stvec, kernel_fault_vector);
  PLIC_PRIORITY(UART_IRQ) = 1;
  PLIC_THRESHOLD = 0;
  PLIC_ENABLE = 1 << UART_IRQ;
  csr_write(sie, IRQ_SOFTWARE | IRQ_EXTERNAL);
}

// Serves whatever is pending. Returns whether the timer was.
bool serve_interrupts(void) {
  u64 pending = csr_read(sip);
  u32 irq = pending & IRQ_EXTERNAL ? PLIC_CLAIM : 0;
  if (irq) {
    console_interrupt(); // the only source that is enabled
    PLIC_CLAIM = irq;
  }
  if (!(pending & IRQ_SOFTWARE)) return false;
  csr_clear(sip, IRQ_SOFTWARE);
  clock_update();
  return true;
}

static NORETURN void die_of_fault(u64 cause, u64 address) {
  struct proc *self = current();
  printf("%s (pid %d) killed: cause %lu at pc 0x%lx, address 0x%lx\n", self->name, self->pid, cause,
         self->regs->pc, address);
  proc_exit(-1);
}

// Every trap from user mode arrives here, on an empty kernel stack.
NORETURN void usertrap(void) {
  csr_write(stvec, kernel_fault_vector);
  struct user_regs *regs = current()->regs;
  regs->pc = csr_read(sepc);
  u64 cause = csr_read(scause), address = csr_read(stval);

  if ((i64)cause < 0) {
    if (serve_interrupts()) sched_yield();
  } else if (cause == CAUSE_USER_ECALL) {
    regs->pc += ECALL_SIZE;
    regs->a[0] = dispatch_syscall(regs->a[7], regs->a);
  } else {
    die_of_fault(cause, address);
  }
  resume_user();
}

void resume_user(void) {
  struct hart *hart = this_hart();
  struct proc *self = hart->running;
  if (__atomic_load_n(&self->killed, __ATOMIC_RELAXED)) proc_exit(-1);

  self->regs->hart = hart;
  self->regs->satp = satp_for(self->pagetable);
  gate_regs[hart->id] = self->regs;
  csr_write(sepc, self->regs->pc);
  csr_clear(sstatus, STATUS_SPP | STATUS_SPIE);
  csr_write(stvec, gate_address(gate_doors) + GATE_DOOR_SIZE * hart->id);
  void (*leave)(struct user_regs *) = (void *)gate_address(gate_leave);
  leave(self->regs);
  __builtin_unreachable();
}

NORETURN void kernel_fault(void) {
  printf("kernel fault: cause %lu at pc 0x%lx, address 0x%lx\n", csr_read(scause), csr_read(sepc),
         csr_read(stval));
  panic("fault in the kernel");
}
