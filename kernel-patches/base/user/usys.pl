#!/usr/bin/env perl
# Prints the assembly for the system-call stubs. Add an entry for each new call.

sub entry {
    my $call = shift;
    print ".globl ${call}\n";
    print "${call}: li a7, SYS_${call}; ecall; ret\n";
}

print "#include \"kernel/syscall.h\"\n";

entry("chdir");
entry("close");
entry("dup");
entry("exec");
entry("exit");
entry("foreground");
entry("fork");
entry("fstat");
entry("getpid");
entry("kill");
entry("open");
entry("pipe");
entry("procinfo");
entry("read");
entry("sbrk");
entry("sleep");
entry("uptime");
entry("wait");
entry("write");
