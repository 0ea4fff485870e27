# The practice kernel. `make` builds it and its disk; `make qemu` boots them.

CPUS := 3

U = user
K = kernel

# The programs on the disk. user/NAME.c is linked as user/_NAME and stored as /NAME.
UPROGS = \
	$U/_init \
	$U/_sh \
	$U/_top \
	$U/_ls \
	$U/_echo \
	$U/_wc \
	$U/_cat \
	$U/_kill \
	$U/_usertests \
	$U/_cowtest \

ULIB = $U/runtime.o $U/print.o $U/usys.o

OBJS = \
	$K/boot.o \
	$K/main.o \
	$K/spinlock.o \
	$K/bytes.o \
	$K/print.o \
	$K/kalloc.o \
	$K/paging.o \
	$K/vm.o \
	$K/switch.o \
	$K/sched.o \
	$K/proc.o \
	$K/exec.o \
	$K/gate.o \
	$K/trap.o \
	$K/clock.o \
	$K/syscall.o \
	$K/stats.o \
	$K/console.o \
	$K/disk.o \
	$K/fs.o \
	$K/pipe.o \
	$K/file.o \

TOOLPREFIX ?= riscv64-unknown-elf-
LD = $(TOOLPREFIX)ld
CC = $(TOOLPREFIX)gcc

CFLAGS = -O -g -fno-omit-frame-pointer -Wall -Wno-main -I. -MD
CFLAGS += -ffreestanding -fno-builtin -fno-pie -fno-stack-protector -mno-relax -mcmodel=medany
ASFLAGS = -g -I. -MD -mno-relax
LDFLAGS = -z max-page-size=4096

.PHONY: all qemu clean
.SECONDARY:

all: $K/kernel fs.img

$K/kernel: $K/kernel.ld $(OBJS)
	$(LD) -T $K/kernel.ld $(LDFLAGS) $(OBJS) -o $@

_%: %.o $(ULIB)
	$(LD) -T $U/user.ld $(LDFLAGS) $^ -o $@

$U/usys.S: $U/usys.pl
	perl $< > $@

fs.img: $(UPROGS) README mkfs/mkfs
	mkfs/mkfs $@ README $(UPROGS)

mkfs/mkfs: mkfs/mkfs.c $K/param.h $K/fs.h
	cc -O -Wall -I. $< -o $@

QEMU = qemu-system-riscv64
QEMUOPTS = -nographic -machine virt -smp $(CPUS) -m 128M -bios none
QEMUOPTS += -global virtio-mmio.force-legacy=false -kernel $K/kernel
QEMUOPTS += -drive id=root,if=none,format=raw,file=fs.img
QEMUOPTS += -device virtio-blk-device,bus=virtio-mmio-bus.0,drive=root

qemu: all
	$(QEMU) $(QEMUOPTS)

clean:
	$(RM) $K/*.[do] $U/*.[do] $U/_* $U/usys.S $K/kernel mkfs/mkfs fs.img

-include $(wildcard $K/*.d $U/*.d)
