#!/usr/bin/env perl
# Prints the assembly for the system-call stubs. Add an entry for each new call.

sub entry {
    my $call = shift;
    print ".globl ${call}\n";
    print "${call}: li a7, SYS_${call}; ecall; ret\n";
}

print '#include "kernel/syscall.h"', "\n";

# Processes
entry("fork");
entry("exec");
entry("wait");
entry("exit");
entry("kill");
entry("sbrk");
entry("getpid");

# Files
entry("close");
entry("open");
entry("write");
entry("read");
entry("dup");
entry("pipe");
entry("chdir");
entry("fstat");

# Time
entry("uptime");
entry("sleep");

# For the shell and top
entry("foreground");
entry("procinfo");
